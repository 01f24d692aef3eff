using Sonant.Adaptation;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Recipes;
using Sonant.Recognition;
using Sonant.Text;
using Sonant.Training;

namespace Sonant.LargeMargin;

/// <summary>
/// Decodes aligned training utterances, under their speakers' transforms, into <see cref="DenominatorLattice"/>s. The language
/// models are weak and the beams wide, since otherwise the lattices would lack the errors that training can correct.
/// </summary>
internal static class TrainingLattices
{
    // The search for words gives the unigram less weight than the lattice does, so as not to prune rare words.
    private const float WordSearchWeight = 12, WordLatticeWeight = 16;

    private static readonly SearchBeams PhoneBeams = new(Beam: 115, MaxActive: 2000, LatticeBeam: 80);
    private static readonly SearchBeams WordBeams = new(Beam: 230, MaxActive: 1200, LatticeBeam: 190);

    /// <summary>Lattices of phones under a bigram, for all the aligned utterances.</summary>
    public static Dictionary<TrainingUtterance, DenominatorLattice> OfPhones(TrainingRun run, AcousticModel model, float margin)
    {
        TrainingUtterance[] aligned = [.. run.Data.Set.Utterances.Where(utterance => utterance.IsAligned)];
        return Generate(run, aligned, PhoneBigramSearch(run.Data, model.Hmms), _ => model.Gaussians, margin);
    }

    /// <summary>
    /// Lattices of the utterances' own words under a unigram. A corpus of phone times has no words, and gets lattices of phones.
    /// </summary>
    public static Dictionary<TrainingUtterance, DenominatorLattice> OfWords(
        TrainingRun run,
        TrainingUtterance[] utterances,
        HmmSet hmms,
        Func<TrainingUtterance, GaussianMixtures> gaussiansOf,
        float margin)
    {
        bool hasWords = utterances.Any(utterance => utterance.Transcript.FixedEndFrames is null);
        Search search = hasWords ? WordUnigramSearch(utterances, hmms) : PhoneBigramSearch(run.Data, hmms);
        return Generate(run, utterances, search, gaussiansOf, margin);
    }

    private static Search PhoneBigramSearch(TrainingData data, HmmSet hmms)
    {
        SearchVocabulary vocabulary = PhoneMarginTraining.CreateBigramVocabulary(data);
        SearchTask task = SearchTask.Default(hmms, vocabulary) with { Beams = PhoneBeams };
        Matrix bigram = PhoneBigram.ScoreMatrix(vocabulary, hmms.Phones, task.Weights);
        return new Search(task, arc => bigram[PhoneLabels.LabelOf(arc.From.LeftPhone), PhoneLabels.LabelOf(arc.Phones[0].Phone)]);
    }

    // Each pronunciation in the alignments is a word, so homophones do not compete. Pauses and unknown words cost nothing.
    private static Search WordUnigramSearch(TrainingUtterance[] utterances, HmmSet hmms)
    {
        KeyValuePair<string, int>[] counts =
        [
            .. utterances.SelectMany(utterance => LatticeArc.ArcsOf(utterance.Alignment!, hmms.Tree, joinsWords: true))
                .Where(arc => arc.Phones.All(phone => phone.Phone >= PhoneSet.FirstSpeechPhone))
                .CountBy(arc => arc.Pronunciation),
        ];
        float total = counts.Sum(word => word.Value);
        string[] words = [.. counts.Select(word => word.Key)];
        Dictionary<string, float> logProbabilities = counts.ToDictionary(word => word.Key, word => MathF.Log(word.Value / total));

        NGramArc[] loop = [.. words.Select((word, id) => new NGramArc(id, logProbabilities[word], NextState: 0))];
        var vocabulary = new SearchVocabulary(
            new WordNetwork(words, [loop], endScores: [0]),
            id => (words[id], [new PhoneSequence([.. words[id].Select(phone => (int)phone)])]));
        var task = new SearchTask(hmms, vocabulary, new SearchWeights(WordSearchWeight, 0, 0), WordBeams);
        return new Search(task, arc => WordLatticeWeight * logProbabilities.GetValueOrDefault(arc.Pronunciation));
    }

    private static Dictionary<TrainingUtterance, DenominatorLattice> Generate(
        TrainingRun run,
        TrainingUtterance[] utterances,
        Search search,
        Func<TrainingUtterance, GaussianMixtures> gaussiansOf,
        float margin)
    {
        SearchTask task = search.Task;
        bool joinsWords = !task.Vocabulary.WordsArePhones;

        DenominatorLattice Decode(UtteranceDecoder decoder, int index)
        {
            TrainingUtterance utterance = utterances[index];
            GaussianMixtures gaussians = gaussiansOf(utterance);
            var speaker = new SpeakerModel(utterance.AdaptedProjection!, gaussians, gaussians);
            IEnumerable<LatticeArc> competitors =
                LatticeArc.ArcsOf(decoder.Lattice(utterance.Features, speaker, task.Beams), task.Hmms.Tree);
            LatticeArc[] reference = LatticeArc.ArcsOf(utterance.Alignment!, task.Hmms.Tree, joinsWords);
            return new DenominatorLattice(competitors, reference, task.Hmms, search.LanguageScoreOf, margin);
        }

        StaticFeatures[] features = [.. utterances.Select(utterance => utterance.Features)];
        string stage = joinsWords ? "Finding rival words" : "Finding rivals";
        return utterances.Zip(new CorpusRecognition(task).RunPass(stage, features, run.Workers, Decode)).ToDictionary();
    }

    /// <summary>A search, and the weighted language-model score of each arc that it finds or that a reference has.</summary>
    private sealed record Search(SearchTask Task, Func<LatticeArc, float> LanguageScoreOf);
}
