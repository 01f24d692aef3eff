using System.Globalization;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Recognition;
using Sonant.Text;

namespace Sonant.ForcedAlignment;

/// <summary>A word of the transcript, by its place, and the frames where it was clearly heard.</summary>
internal readonly record struct AnchorWord(int WordIndex, int Start, int End);

/// <summary>
/// Finds where a long recording says what its transcript has. It recognises the recording with an n-gram of the transcript, and
/// keeps what matches (after Moreno and others, 1998).
/// </summary>
internal static class AnchorFinder
{
    // Counting the text several times makes the n-gram expect it.
    private const int TranscriptCopies = 4, NGramOrder = 3;
    private const int UnknownWord = -1, MinRunLength = 2, WordsDroppedAtBreak = 2;

    private static readonly SearchWeights Weights = new(LanguageWeight: 7, InsertionPenalty: 0, SilencePenalty: 0);
    private static readonly SearchBeams Limits = new(Beam: 140, MaxActive: 600);

    /// <summary>In order of both word and time.</summary>
    public static List<AnchorWord> Find(StaticFeatures utterance, PhoneTranscript transcript, AcousticModel model, Workers workers)
    {
        (int[] written, List<PronouncedWord> kinds) = AssignWordIds(transcript);
        List<(int Start, int End)> stretches = SpeechSegmenter.FindSegments(utterance, model, dropsSilence: true);
        SearchVocabulary vocabulary = BiasedVocabulary(written, kinds);
        var scorer = new GarbageScorer(model.SpeakerIndependentGaussians ?? model.Gaussians, model.Hmms.FillerState, []);
        StaticFeatures[] parts = SpeakerClustering.SplitBySpeaker(utterance, stretches);
        AnchorWord[] heard =
        [
            .. new CorpusRecognition(new SearchTask(model.Hmms, vocabulary, Weights, Limits))
                .RunPass<AnchorWord[]>("Finding the text", parts, workers, (decoder, i) =>
                [
                    .. from word in decoder.BestPath(model.FrontEnd.Projection.Apply(parts[i].Frames), scorer, Limits).Words
                       where !word.IsPause
                       select new AnchorWord(
                           ParseWordId(word.Entry.Label), stretches[i].Start + word.Start, stretches[i].Start + word.End),
                ])
                .SelectMany(words => words),
        ];
        return ReliableAnchors(
            [.. TranscriptMatcher.Match([.. heard.Select(word => word.WordIndex)], written).Where(run => run.Length >= MinRunLength)], heard);
    }

    // Where a passage is missing or repeated, the words beside the break may have matched on its wrong side.
    private static List<AnchorWord> ReliableAnchors(MatchedRun[] runs, AnchorWord[] hypothesis)
    {
        int Doubtful(int next)
        {
            if (next == 0 || next == runs.Length)
            {
                return 0;
            }

            (MatchedRun left, MatchedRun right) = (runs[next - 1], runs[next]);
            int words = right.TranscriptStart - left.TranscriptStart - left.Length;
            int frames = hypothesis[right.HypothesisStart].Start - hypothesis[left.HypothesisStart + left.Length - 1].End;
            return AnchorSegmenter.IsPlausibleSpeakingRate(frames, words)
                && words <= right.HypothesisStart - left.HypothesisStart - left.Length + 2 ? 0 : WordsDroppedAtBreak;
        }

        return
        [
            .. from index in Enumerable.Range(0, runs.Length)
               let run = runs[index]
               let skipped = Doubtful(index)
               from i in Enumerable.Range(skipped, Math.Max(0, run.Length - skipped - Doubtful(index + 1)))
               select hypothesis[run.HypothesisStart + i] with { WordIndex = run.TranscriptStart + i },
        ];
    }

    // Words that sound alike are of one kind. Those with no pronunciation are anything.
    private static (int[] Written, List<PronouncedWord> Kinds) AssignWordIds(PhoneTranscript transcript)
    {
        (Dictionary<string, int> numbers, List<PronouncedWord> kinds) = ([], []);
        int NumberOf(PronouncedWord word)
        {
            string sound = string.Join(' ', word.Pronunciations[0].Phones);
            if (word.Pronunciations[0].Phones.Any(phone => phone < PhoneSet.FirstSpeechPhone))
            {
                return UnknownWord;
            }

            kinds.AddRange(numbers.TryAdd(sound, kinds.Count) ? [word] : []);
            return numbers[sound];
        }

        return ([.. transcript.Words.Select(NumberOf)], kinds);
    }

    private static SearchVocabulary BiasedVocabulary(int[] wordIds, List<PronouncedWord> distinctWords)
    {
        string[] text = Array.ConvertAll(wordIds, kind => kind.ToString(CultureInfo.InvariantCulture));
        string[] anything = [UnknownWord.ToString(CultureInfo.InvariantCulture)];
        var grammar = new NGramGrammar(LanguageModel.Estimate([.. Enumerable.Repeat(text, TranscriptCopies), anything], NGramOrder));
        return new SearchVocabulary(grammar, id => (
            grammar.Words[id]!,
            ParseWordId(grammar.Words[id]!) is not UnknownWord and var kind
            ? distinctWords[kind].Pronunciations : [new PhoneSequence([PhoneSet.Filler])]));
    }

    private static int ParseWordId(string label) => int.Parse(label, CultureInfo.InvariantCulture);
}
