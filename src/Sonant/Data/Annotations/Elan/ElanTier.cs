namespace Sonant.Annotations;

/// <summary>What an ELAN document says of a tier besides its name and annotations.</summary>
/// <param name="Speaker">The tier's participant, or else the speaker in its name or its parent's speaker. Null if none.</param>
/// <param name="Family">A key shared by one speaker's tiers, and by a tier and those that take their times from it.</param>
/// <param name="Depth">The number of tiers above this one: 0 for an independent tier.</param>
internal sealed record ElanTier(string? Speaker, string Family, int Depth)
{
    /// <summary>The name of the tier's linguistic type.</summary>
    public string Type { get; init; } = "";

    /// <summary>Whether this tier, or one above it, divides its parent's annotations into parts such as words.</summary>
    public bool IsSubdivision { get; init; }

    /// <summary>Whether the labels are codes from a controlled vocabulary.</summary>
    public bool HasVocabulary { get; init; }

    /// <summary>Whether Sonant added the tier.</summary>
    public bool IsResult => Type == EafFormat.ResultType;
}
