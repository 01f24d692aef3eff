using Sonant.Text;

namespace Sonant.Corpora;

/// <summary>Removes the markup from the transcripts of a corpus that is being loaded.</summary>
internal static class CorpusCleaning
{
    /// <summary>Returns the corpus with each utterance's <see cref="Utterance.Passages"/> as the options ask.</summary>
    public static Corpus Apply(Corpus corpus, CorpusOptions options) => options.CleanTranscripts
        ? corpus
        : new Corpus(corpus.Utterances.Select(Verbatim), corpus.Problems, corpus.Layout) { Notes = corpus.Notes };

    private static Utterance Verbatim(Utterance utterance) => utterance is { HasOwnPassages: false, Text: { } text }
        ? utterance with { Passages = [new TranscriptPassage(null, text)] }
        : utterance;
}
