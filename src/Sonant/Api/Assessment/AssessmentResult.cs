using Sonant.Assessment;
using Sonant.IO;

namespace Sonant;

/// <summary>The outcome of running an <see cref="Assessor"/> on a corpus.</summary>
public sealed class AssessmentResult
{
    internal AssessmentResult(IReadOnlyList<UtteranceAssessment> utterances, IReadOnlyList<Problem> problems)
    {
        Utterances = utterances;
        Problems = problems;
    }

    /// <summary>The scores of each utterance that has a text and readable audio, in the corpus's order.</summary>
    public IReadOnlyList<UtteranceAssessment> Utterances { get; }

    /// <inheritdoc cref="CorpusResult.Problems"/>
    public IReadOnlyList<Problem> Problems { get; }
}
