using Sonant.Execution;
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

    /// <summary>The words that had no pronunciation, commonest first. The filler model took their place.</summary>
    public IReadOnlyList<WordCount> UnknownWords { get; }

    /// <inheritdoc cref="CorpusResult.GuessedWords"/>
    public IReadOnlyList<WordCount> GuessedWords { get; internal init; } = [];

    internal IReadOnlyList<TracePoint> Trace { get; init; } = [];

    /// <summary>
    /// Writes the likelihood or the loss of each pass as a table with a header, whole or not at all. Passes from before a
    /// checkpoint are not in it.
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
