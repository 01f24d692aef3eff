using Sonant.Execution;
using Sonant.IO;
using Sonant.Text;

namespace Sonant;

/// <summary>
/// The outcome of running a <see cref="Trainer"/>: the new model, and the problems that were found in the corpus.
/// </summary>
public sealed class TrainingResult
{
    internal TrainingResult(SpeechModel model, IReadOnlyList<Problem> problems, IReadOnlyList<WordCount> unknownWords)
    {
        Model = model;
        Problems = problems;
        UnknownWords = unknownWords;
    }

    /// <summary>The trained model.</summary>
    public SpeechModel Model { get; }

    /// <inheritdoc cref="CorpusResult.Problems"/>
    public IReadOnlyList<Problem> Problems { get; }

    /// <inheritdoc cref="CorpusResult.UnknownWords"/>
    public IReadOnlyList<WordCount> UnknownWords { get; }

    /// <inheritdoc cref="CorpusResult.GuessedWords"/>
    public IReadOnlyList<WordCount> GuessedWords { get; internal init; } = [];

    /// <summary>The likelihood or loss that each pass recorded.</summary>
    internal IReadOnlyList<TracePoint> Trace { get; init; } = [];

    /// <summary>
    /// Writes the likelihood or the loss of each pass as a tab-separated table with a header, which
    /// <see cref="HtmlReport.AddTrace"/> can draw. If training resumed from a checkpoint, the passes before it are not listed. An
    /// existing file is replaced whole or not at all.
    /// </summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void SaveTrace(string path) => AtomicFile.WriteText(path, writer =>
    {
        writer.WriteLine("pass\tstage\tmeasure\tvalue");
        foreach ((int pass, string stage, string measure, double value) in Trace)
        {
            writer.WriteLine(FormattableString.Invariant($"{pass}\t{stage}\t{measure}\t{value:0.####}"));
        }
    });
}
