using Sonant.Features;
using Sonant.IO;

namespace Sonant;

/// <summary>The outcome of running a <see cref="FeatureExtractor"/> on a corpus.</summary>
public sealed class FeatureResult
{
    internal FeatureResult(IReadOnlyList<FeatureMatrix> utterances, IReadOnlyList<Problem> problems)
    {
        Utterances = utterances;
        Problems = problems;
    }

    /// <summary>The features of each utterance that could be read, in the corpus's order.</summary>
    public IReadOnlyList<FeatureMatrix> Utterances { get; }

    /// <inheritdoc cref="CorpusResult.Problems"/>
    public IReadOnlyList<Problem> Problems { get; }
}
