using Sonant.IO;
using Sonant.Text;

namespace Sonant.Corpora;

/// <summary>Removes the markup from the transcripts of a corpus that is being loaded.</summary>
internal static class CorpusCleaning
{
    /// <summary>The longest transcript of one utterance. Ten hours of speech have about 600,000 characters.</summary>
    public const int MaxTranscriptCharacters = 4_000_000;

    /// <summary>
    /// Returns the corpus with each utterance's <see cref="Utterance.Passages"/> as the options ask, and with a note of what was
    /// left out.
    /// </summary>
    public static Corpus Apply(Corpus corpus, CorpusOptions options)
    {
        var report = new MarkupReport();
        Utterance[] utterances =
        [
            .. corpus.Utterances.Select(WithinLimit)
                .Select(utterance => options.CleanTranscripts ? Cleaned(utterance, report) : Verbatim(utterance)),
        ];
        if (utterances.SequenceEqual(corpus.Utterances, ReferenceEqualityComparer.Instance))
        {
            return corpus;
        }

        IReadOnlyList<string> notes = report.Total > 0 ? [.. corpus.Notes, report.ToString()] : corpus.Notes;
        return new Corpus(utterances, corpus.Problems, corpus.Layout) { Notes = notes };
    }

    private static Utterance WithinLimit(Utterance utterance)
    {
        if (!(utterance.Text?.Length > MaxTranscriptCharacters))
        {
            return utterance;
        }

        string cause = $"the transcript is longer than the limit of {MaxTranscriptCharacters / 1_000_000} million characters";
        const string Fix = "check that this is the right file, or divide the recording and its transcript";
        var problem = new Problem(utterance.TranscriptFile ?? utterance.Source, cause, Fix);
        return utterance with { Text = null, TranscriptProblem = problem };
    }

    private static Utterance Cleaned(Utterance utterance, MarkupReport report)
    {
        IReadOnlyList<TranscriptPassage>? passages = utterance.HasOwnPassages
            ? TranscriptCleaner.CleanCues(utterance.Passages, report)
            : TranscriptCleaner.Clean(utterance.Text ?? "", report);
        return passages is null ? utterance : utterance with { Passages = passages };
    }

    private static Utterance Verbatim(Utterance utterance) => utterance is { HasOwnPassages: false, Text: { } text }
        ? utterance with { Passages = [new TranscriptPassage(null, text)] }
        : utterance;
}
