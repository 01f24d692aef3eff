using Sonant.Assessment;
using Sonant.IO;

namespace Sonant;

/// <summary>The outcome of assessing a corpus.</summary>
public sealed class AssessmentResult
{
    internal AssessmentResult(IReadOnlyList<UtteranceAssessment> utterances, IReadOnlyList<Problem> problems) =>
        (Utterances, Problems) = (utterances, problems);

    /// <summary>One for each utterance that has a text and can be read, in the corpus's order.</summary>
    public IReadOnlyList<UtteranceAssessment> Utterances { get; }

    /// <summary>The utterances that were left out, and warnings, including the corpus's own.</summary>
    public IReadOnlyList<Problem> Problems { get; }
}
