using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Text;

namespace Sonant.Benchmarks;

/// <summary>Makes the correct labels of a set from its own transcripts or phone times.</summary>
internal static class References
{
    /// <summary>The words of each transcript, without punctuation.</summary>
    public static Annotation[] Words(DataSet set) =>
        [.. Transcribed(set).Select(utterance => Untimed(utterance, Tier.Words, WordsOf(utterance)))];

    /// <summary>The first pronunciation of each word. An utterance with a word that the lexicon lacks is left out.</summary>
    public static Annotation[] Pronunciations(DataSet set, Lexicon lexicon) =>
    [
        .. from utterance in Transcribed(set)
           let words = WordsOf(utterance).Select(lexicon.Find).ToArray()
           where words.All(variants => variants.Count > 0)
           select Untimed(utterance, Tier.Phones, words.SelectMany(variants => variants[0].Phones)),
    ];

    /// <summary>The phones with their times, as the corpus gives them.</summary>
    public static Annotation[] TimedPhones(DataSet set) =>
    [
        .. from utterance in set.Corpus.Utterances
           let phones = CorpusTranscripts.TimedPhonesOf(utterance)
           where phones.Count > 0
           select new Annotation(utterance.Id, phones[^1].End, [new Tier(Tier.Phones, phones)]),
    ];

    private static IEnumerable<Utterance> Transcribed(DataSet set) =>
        set.Corpus.Utterances.Where(utterance => utterance.Text is not null);

    private static IEnumerable<string> WordsOf(Utterance utterance) =>
        utterance.Passages.SelectMany(passage => Tokenizer.Split(passage.Text)).Select(token => token.Word);

    private static Annotation Untimed(Utterance utterance, string tier, IEnumerable<string> labels) =>
        new(utterance.Id, 0, [new Tier(tier, [.. labels.Select(label => new Interval(0, 0, label))])]);
}
