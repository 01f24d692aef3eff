namespace Sonant.Annotations;

/// <summary>What was recognised or aligned in one utterance.</summary>
/// <param name="Id">The utterance's id.</param>
/// <param name="Duration">The utterance's length in seconds.</param>
/// <param name="Tiers">The tiers, coarsest first: words before phones.</param>
public sealed record Annotation(string Id, double Duration, IReadOnlyList<Tier> Tiers)
{
    /// <summary>Who speaks, when known.</summary>
    public string? Speaker { get; init; }

    /// <summary>
    /// The utterance's place in its corpus, with forward slashes and no extension, such as <c>anna/story-1</c>.
    /// Formats that write a file for each utterance use it to mirror the corpus; when it is null they use <see cref="Id"/>.
    /// </summary>
    public string? RelativePath { get; init; }

    /// <summary>The tier called <paramref name="name"/> in any letter case, or null.</summary>
    public Tier? FindTier(string name) =>
        Tiers.FirstOrDefault(tier => string.Equals(tier.Name, name, StringComparison.OrdinalIgnoreCase));
}
