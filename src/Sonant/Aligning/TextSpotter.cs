using System.Globalization;
using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Recognition;
using Sonant.Text;

namespace Sonant.Aligning;

/// <summary>A word of the transcript, by its place, and the frames where it was clearly heard.</summary>
internal readonly record struct Landmark(int Word, int Start, int End);

/// <summary>
/// Finds where a long recording says what its transcript has. It recognises the recording with an n-gram of the transcript, and
/// keeps what matches (after Moreno and others, 1998).
/// </summary>
internal static class TextSpotter
{
    // Counting the text several times makes the n-gram expect it.
    private const int Copies = 4, Order = 3;
    private const int Anything = -1, FewestInRun = 2, WordsBesideBreak = 2;

    private static readonly SearchSettings Weights = new(LanguageWeight: 7, InsertionPenalty: 0, SilencePenalty: 0);
    private static readonly SearchLimits Limits = new(Beam: 140, MostActive: 600);

    /// <summary>In order of both word and time.</summary>
    public static List<Landmark> Find(StaticFeatures utterance, PhoneTranscript transcript, AcousticModel model, Workers workers)
    {
        (int[] written, List<SpokenWord> kinds) = Number(transcript);
        List<(int Start, int End)> stretches = SpeechDetection.Divide(utterance, model, dropsSilence: true);
        SearchVocabulary vocabulary = VocabularyOf(written, kinds);
        var scorer = new AnySoundScorer(model.Unadapted ?? model.Gaussians, model.Hmms.FillerState, []);
        StaticFeatures[] parts = Voices.Cut(utterance, stretches);
        Landmark[] heard =
        [
            .. new CorpusRecognition(new SearchTask(model.Hmms, vocabulary, Weights, Limits))
                .Pass<Landmark[]>("Finding the text", parts, workers, (decoder, i) =>
                [
                    .. from word in decoder.BestPath(model.FrontEnd.Projection.Apply(parts[i].Frames), scorer, Limits).Words
                       where !word.IsPause
                       select new Landmark(
                           KindOf(word.Entry.Label), stretches[i].Start + word.Start, stretches[i].Start + word.End),
                ])
                .SelectMany(words => words),
        ];
        return Firm(
            [.. Anchors.Match([.. heard.Select(word => word.Word)], written).Where(run => run.Length >= FewestInRun)], heard);
    }

    // Where a passage is missing or repeated, the words beside the break may have matched on its wrong side.
    private static List<Landmark> Firm(Run[] runs, Landmark[] heard)
    {
        int Doubtful(int next)
        {
            if (next == 0 || next == runs.Length)
            {
                return 0;
            }

            (Run left, Run right) = (runs[next - 1], runs[next]);
            int words = right.Written - left.Written - left.Length;
            int frames = heard[right.Heard].Start - heard[left.Heard + left.Length - 1].End;
            return Division.IsLikelyPace(frames, words)
                && words <= right.Heard - left.Heard - left.Length + 2 ? 0 : WordsBesideBreak;
        }

        return
        [
            .. from index in Enumerable.Range(0, runs.Length)
               let run = runs[index]
               let skipped = Doubtful(index)
               from i in Enumerable.Range(skipped, Math.Max(0, run.Length - skipped - Doubtful(index + 1)))
               select heard[run.Heard + i] with { Word = run.Written + i },
        ];
    }

    // Words that sound alike are of one kind. Those with no pronunciation are anything.
    private static (int[] Written, List<SpokenWord> Kinds) Number(PhoneTranscript transcript)
    {
        (Dictionary<string, int> numbers, List<SpokenWord> kinds) = ([], []);
        int NumberOf(SpokenWord word)
        {
            string sound = string.Join(' ', word.Variants[0].Phones);
            if (word.Variants[0].Phones.Any(phone => phone < PhoneSet.FirstSpoken))
            {
                return Anything;
            }

            kinds.AddRange(numbers.TryAdd(sound, kinds.Count) ? [word] : []);
            return numbers[sound];
        }

        return ([.. transcript.Words.Select(NumberOf)], kinds);
    }

    private static SearchVocabulary VocabularyOf(int[] written, List<SpokenWord> kinds)
    {
        string[] text = Array.ConvertAll(written, kind => kind.ToString(CultureInfo.InvariantCulture));
        string[] anything = [Anything.ToString(CultureInfo.InvariantCulture)];
        var grammar = new NGramGrammar(LanguageModel.Estimate([.. Enumerable.Repeat(text, Copies), anything], Order));
        return new SearchVocabulary(grammar, id => (
            grammar.Words[id]!,
            KindOf(grammar.Words[id]!) is not Anything and var kind
            ? kinds[kind].Variants : [new PhoneString([PhoneSet.Filler])]));
    }

    private static int KindOf(string label) => int.Parse(label, CultureInfo.InvariantCulture);
}
