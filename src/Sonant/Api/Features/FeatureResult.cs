using Sonant.Features;
using Sonant.IO;

namespace Sonant;

/// <summary>The features of a corpus.</summary>
public sealed class FeatureResult
{
    internal FeatureResult(IReadOnlyList<FeatureMatrix> utterances, IReadOnlyList<Problem> problems) =>
        (Utterances, Problems) = (utterances, problems);

    /// <summary>One for each utterance that could be read, in the corpus's order.</summary>
    public IReadOnlyList<FeatureMatrix> Utterances { get; }

    /// <summary>The utterances that were left out, and warnings, including the corpus's own.</summary>
    public IReadOnlyList<Problem> Problems { get; }
}
