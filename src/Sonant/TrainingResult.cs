using Sonant.IO;
using Sonant.Text;

namespace Sonant;

/// <summary>A new model, and what stood in its way.</summary>
public sealed class TrainingResult
{
    internal TrainingResult(SpeechModel model, IReadOnlyList<Problem> problems, IReadOnlyList<WordCount> unknownWords) =>
        (Model, Problems, UnknownWords) = (model, problems, unknownWords);

    /// <summary>The model.</summary>
    public SpeechModel Model { get; }

    /// <summary>The utterances that were left out, and warnings, including the corpus's own.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>The words that the lexicon lacks, commonest first. The filler model took their place.</summary>
    public IReadOnlyList<WordCount> UnknownWords { get; }
}
