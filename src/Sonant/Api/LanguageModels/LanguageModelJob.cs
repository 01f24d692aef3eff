using Sonant.IO;
using Sonant.Text;

namespace Sonant;

/// <summary>An n-gram model, with the size of the text that it was estimated from.</summary>
internal sealed record EstimatedLanguageModel(LanguageModel Model, int SentenceCount, long WordCount);

/// <summary>Estimates an n-gram language model from text files, or measures a model's perplexity on them.</summary>
/// <param name="paths">The text files, with a sentence on each line.</param>
/// <param name="hasIds">Whether the first field of each line is an utterance id.</param>
/// <param name="report">Called for each file that is skipped, and for each warning.</param>
internal sealed class LanguageModelJob(IReadOnlyList<string> paths, bool hasIds, Action<Problem> report)
{
    // A file seems to have ids when at least this fraction of its lines has a digit in the first word.
    private const double MinFractionWithDigits = 0.9;

    // A perplexity gets a warning when the model lacks more than this fraction of the text's words.
    private const double MaxUnknownRate = 0.5;

    /// <inheritdoc cref="SentenceOptions.Letters"/>
    public string Letters { get; init; } = "";

    /// <exception cref="InputException">No file could be read.</exception>
    public EstimatedLanguageModel Estimate(int order, bool keepCase, CancellationToken cancellation)
    {
        List<IReadOnlyList<string>> sentences = ReadSentences(keepCase, cancellation);
        var model = LanguageModel.Estimate(WithCancellation(sentences, cancellation), order);
        cancellation.ThrowIfCancellationRequested();
        return new EstimatedLanguageModel(model, sentences.Count, sentences.Sum(sentence => (long)sentence.Count));
    }

    /// <summary>Measures a model, which warnings call <paramref name="modelName"/>.</summary>
    /// <exception cref="InputException">No file could be read.</exception>
    public Perplexity Measure(LanguageModel model, string modelName, CancellationToken cancellation)
    {
        // The text keeps its letter case, since the model matches each word to its own.
        Perplexity perplexity = model.Measure(WithCancellation(ReadSentences(keepCase: true, cancellation), cancellation));
        if (perplexity.UnknownRate > MaxUnknownRate)
        {
            const string Cause = "the model lacks most of the text's words, and the perplexity leaves them out";
            report(Problem.Warning(modelName, Cause, "check that the model suits the text"));
        }

        return perplexity;
    }

    private static bool SeemsToHaveIds(IReadOnlyList<IReadOnlyList<string>> text) =>
        text.Count > 1 && text.Count(sentence => sentence[0].Any(char.IsAsciiDigit)) >= MinFractionWithDigits * text.Count;

    private static IEnumerable<T> WithCancellation<T>(IEnumerable<T> items, CancellationToken cancellation)
    {
        foreach (T item in items)
        {
            cancellation.ThrowIfCancellationRequested();
            yield return item;
        }
    }

    private List<IReadOnlyList<string>> ReadSentences(bool keepCase, CancellationToken cancellation)
    {
        var options = new SentenceOptions { HasIds = hasIds, KeepCase = keepCase, Letters = Letters };
        List<IReadOnlyList<string>> sentences = [];
        foreach ((int index, string path) in paths.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                IReadOnlyList<IReadOnlyList<string>> text = SentenceFile.Read(path, options);
                sentences.AddRange(text);
                if (!hasIds && SeemsToHaveIds(text))
                {
                    report(Problem.Warning(path, "the lines seem to begin with ids", "if so, add --ids"));
                }
            }
            catch (InputException error) when (sentences.Count > 0 || index < paths.Count - 1)
            {
                // When no file at all can be used, the last file's error is not caught, and ends the job.
                report(error.Problem);
            }
        }

        return sentences;
    }
}
