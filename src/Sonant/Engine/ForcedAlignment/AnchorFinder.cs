using System.Globalization;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Recognition;
using Sonant.Text;

namespace Sonant.ForcedAlignment;

/// <summary>
/// Finds anchors in a long recording, which are words where the audio and the transcript certainly agree. It recognises the
/// recording with an n-gram that is biased towards the transcript, and keeps the runs of words that match (after Moreno and
/// others, 1998).
/// </summary>
internal static class AnchorFinder
{
    // The n-gram is estimated on several copies of the transcript, which makes it expect that text strongly.
    private const int TranscriptCopies = 4, NGramOrder = 3;

    // The word id of every word without a pronunciation, which is recognised as the filler and never matched.
    private const int UnknownWord = -1;

    // A shorter run of matched words gives no anchors.
    private const int MinRunLength = 2;

    // Where a passage is missing or repeated, the words next to that break may have matched on its wrong side, so this many are
    // dropped on each side.
    private const int WordsDroppedAtBreak = 2;

    // A gap between runs is a break if the transcript has more words in it than were recognised, by more than this number.
    private const int MaxUnrecognizedWordsInGap = 2;

    private const double MinShareNearHints = 0.95;

    private static readonly int[] HintRadiiInFrames = [0, 100, 300, 1000, 3000];
    private static readonly SearchWeights Weights = new(LanguageWeight: 7, InsertionPenalty: 0, SilencePenalty: 0);
    private static readonly SearchBeams Beams = new(Beam: 140, MaxActive: 600);

    /// <summary>Returns the anchors, which are in order of both transcript position and time.</summary>
    public static List<AnchorWord> Find(
        StaticFeatures utterance, PhoneTranscript transcript, PassageSpan[] hints, AcousticModel model, Workers workers)
    {
        (int[] transcriptIds, List<PronouncedWord> wordOfId) = AssignWordIds(transcript);
        HypothesisWord[] hypothesis = Recognize(utterance, BiasedVocabulary(transcriptIds, wordOfId), model, workers);
        return ReliableAnchors(MatchNearHints(hypothesis, transcriptIds, hints), hypothesis);
    }

    // Where words were said more than once, the hints choose among the matches. The narrowest radius around the hints is taken
    // that finds nearly as many matches as there are with no limit, so hints that are far off do no harm.
    private static MatchedRun[] MatchNearHints(HypothesisWord[] hypothesis, int[] transcriptIds, PassageSpan[] hints)
    {
        int[] hypothesisIds = [.. hypothesis.Select(word => word.WordId)];
        MatchedRun[] Match(Func<int, int, bool>? mayMatch) =>
            [.. TranscriptMatcher.Match(hypothesisIds, transcriptIds, mayMatch).Where(run => run.Length >= MinRunLength)];

        MatchedRun[] unlimited = Match(mayMatch: null);
        if (hints.Length == 0)
        {
            return unlimited;
        }

        PassageSpan[] hintOfWord = [.. hints.SelectMany(hint => Enumerable.Repeat(hint, hint.WordCount))];
        foreach (int radius in HintRadiiInFrames)
        {
            MatchedRun[] near = Match((heard, written) =>
                hypothesis[heard].End >= hintOfWord[written].Start - radius
                && hypothesis[heard].Start <= hintOfWord[written].End + radius);
            if (near.Sum(run => run.Length) >= MinShareNearHints * unlimited.Sum(run => run.Length))
            {
                return near;
            }
        }

        return unlimited;
    }

    // Returns the id of each transcript word, and a word for each id. Words with the same first pronunciation share an id.
    private static (int[] TranscriptIds, List<PronouncedWord> WordOfId) AssignWordIds(PhoneTranscript transcript)
    {
        var transcriptIds = new int[transcript.Words.Length];
        List<PronouncedWord> wordOfId = [];
        Dictionary<string, int> idOfPronunciation = [];
        foreach ((int index, PronouncedWord word) in transcript.Words.Index())
        {
            int[] phones = word.Pronunciations[0].Phones;
            if (phones.Any(phone => phone < PhoneSet.FirstSpeechPhone))
            {
                transcriptIds[index] = UnknownWord;
                continue;
            }

            string pronunciation = string.Join(' ', phones);
            if (idOfPronunciation.TryAdd(pronunciation, wordOfId.Count))
            {
                wordOfId.Add(word);
            }

            transcriptIds[index] = idOfPronunciation[pronunciation];
        }

        return (transcriptIds, wordOfId);
    }

    // The language model's words are the word ids in decimal. One more sentence of just the unknown word ensures that the filler
    // is in the vocabulary, to absorb speech that is not in the transcript.
    private static SearchVocabulary BiasedVocabulary(int[] transcriptIds, List<PronouncedWord> wordOfId)
    {
        string[] text = Array.ConvertAll(transcriptIds, FormatWordId);
        string[] unknownSentence = [FormatWordId(UnknownWord)];
        var languageModel = LanguageModel.Estimate([.. Enumerable.Repeat(text, TranscriptCopies), unknownSentence], NGramOrder);
        var grammar = new NGramGrammar(languageModel);
        PhoneSequence[] filler = [new PhoneSequence([PhoneSet.Filler])];
        return new SearchVocabulary(grammar, grammarWord =>
        {
            string label = grammar.Words[grammarWord]!;
            int id = ParseWordId(label);
            return (label, id == UnknownWord ? filler : wordOfId[id].Pronunciations);
        });
    }

    private static HypothesisWord[] Recognize(
        StaticFeatures utterance, SearchVocabulary vocabulary, AcousticModel model, Workers workers)
    {
        List<(int Start, int End)> segments = SpeechSegmenter.FindSegments(utterance, model, dropsSilence: true);
        StaticFeatures[] parts = SpeakerClustering.SplitBySpeaker(utterance, segments);
        var scorer = new GarbageScorer(model.SpeakerIndependentGaussians ?? model.Gaussians, model.Hmms.FillerState, []);
        var recognition = new CorpusRecognition(new SearchTask(model.Hmms, vocabulary, Weights, Beams));
        var wordsOfPart = recognition.RunPass<HypothesisWord[]>("Finding the text", parts, workers, (decoder, i) =>
        {
            int offset = segments[i].Start;
            return
            [
                .. from word in decoder.BestPath(model.FrontEnd.Projection.Apply(parts[i].Frames), scorer, Beams).Words
                   where !word.IsPause
                   select new HypothesisWord(ParseWordId(word.Entry.Label), offset + word.Start, offset + word.End),
            ];
        });
        return [.. wordsOfPart.SelectMany(words => words)];
    }

    // Turns the matched words into anchors, except for those next to a break.
    private static List<AnchorWord> ReliableAnchors(MatchedRun[] runs, HypothesisWord[] hypothesis)
    {
        List<AnchorWord> anchors = [];
        foreach ((int index, MatchedRun run) in runs.Index())
        {
            bool followsBreak = index > 0 && IsBreak(runs[index - 1], run, hypothesis);
            bool precedesBreak = index < runs.Length - 1 && IsBreak(run, runs[index + 1], hypothesis);
            int first = followsBreak ? WordsDroppedAtBreak : 0;
            int end = precedesBreak ? run.Length - WordsDroppedAtBreak : run.Length;
            for (int i = first; i < end; i++)
            {
                HypothesisWord word = hypothesis[run.HypothesisStart + i];
                anchors.Add(new AnchorWord(run.TranscriptStart + i, word.Start, word.End));
            }
        }

        return anchors;
    }

    // True if the audio between two runs is unlikely to hold the transcript's words between them.
    private static bool IsBreak(MatchedRun left, MatchedRun right, HypothesisWord[] hypothesis)
    {
        int transcriptWords = right.TranscriptStart - left.TranscriptEnd;
        int recognizedWords = right.HypothesisStart - left.HypothesisEnd;
        int frameCount = hypothesis[right.HypothesisStart].Start - hypothesis[left.HypothesisEnd - 1].End;
        return !AnchorSegmenter.IsPlausibleSpeakingRate(frameCount, transcriptWords)
            || transcriptWords > recognizedWords + MaxUnrecognizedWordsInGap;
    }

    private static string FormatWordId(int id) => id.ToString(CultureInfo.InvariantCulture);

    private static int ParseWordId(string label) => int.Parse(label, CultureInfo.InvariantCulture);

    /// <summary>A recognised word, and its frames in the whole recording.</summary>
    private readonly record struct HypothesisWord(int WordId, int Start, int End);
}
