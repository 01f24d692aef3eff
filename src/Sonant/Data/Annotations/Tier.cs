namespace Sonant.Annotations;

/// <summary>One level of annotation. Its intervals are in time order and do not overlap; the gaps are silence.</summary>
/// <param name="Name">The tier's name, such as <see cref="Words"/> or <see cref="Phones"/>.</param>
/// <param name="Intervals">The labelled intervals.</param>
public sealed record Tier(string Name, IReadOnlyList<Interval> Intervals)
{
    /// <summary>The name of the word tier.</summary>
    public const string Words = "words";

    /// <summary>The name of the phone tier.</summary>
    public const string Phones = "phones";

    /// <summary>The name of the tier that marks where an alignment is doubtful.</summary>
    public const string Doubts = "doubts";

    private const string SpeakerSeparator = " - ";

    /// <summary>The labels, separated by spaces.</summary>
    public string Text => string.Join(' ', Intervals.Select(interval => interval.Label));

    /// <summary>The tier's place in the ELAN document that it was read from. Null for any other tier.</summary>
    internal ElanTier? Elan { get; init; }

    /// <summary>The path of a TextGrid whose own tiers are kept when this tier is written as a TextGrid. Usually null.</summary>
    internal string? HostTextGrid { get; init; }

    /// <summary>The name without its speaker's: <c>words</c> for <c>Anna - words</c>.</summary>
    internal string Kind
    {
        get
        {
            int separator = Name.LastIndexOf(SpeakerSeparator, StringComparison.Ordinal);
            return separator >= 0 ? Name[(separator + SpeakerSeparator.Length)..] : Name;
        }
    }

    /// <summary>The speaker in the name: <c>Anna</c> for <c>Anna - words</c>. Null if the name has no speaker.</summary>
    internal string? Speaker => Kind.Length < Name.Length ? Name[..^(SpeakerSeparator.Length + Kind.Length)] : null;

    internal bool IsKind(string kind) => Kind.Equals(kind, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// The name, or else the first of <c>NAME (sonant)</c>, <c>NAME (sonant 2)</c> and so on, that <paramref name="takenNames"/>
    /// lacks. It is added to them.
    /// </summary>
    internal string ClaimName(HashSet<string> takenNames)
    {
        string name = Name;
        for (int copy = 1; !takenNames.Add(name); copy++)
        {
            name = copy == 1 ? $"{Name} (sonant)" : FormattableString.Invariant($"{Name} (sonant {copy})");
        }

        return name;
    }

    /// <summary>The name of one speaker's tier in a recording of several.</summary>
    internal static string NameOf(string? speaker, string kind) => speaker is null ? kind : speaker + SpeakerSeparator + kind;
}
