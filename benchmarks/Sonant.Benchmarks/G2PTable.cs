using Sonant.Text;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>
/// Table <c>g2p</c>: the errors of the grapheme-to-phoneme model on every tenth word of CMUdict, after training on the others.
/// </summary>
internal static class G2PTable
{
    private const int HeldOutStep = 10;

    public static void Print(Bench bench)
    {
        Lexicon cmuDict = Lexicon.Load(bench.CmuDictPath);
        IEnumerable<string> trainingWords = cmuDict.Words.Where((_, index) => index % HeldOutStep != 0);
        IEnumerable<string> heldOutWords = cmuDict.Words.Where((_, index) => index % HeldOutStep == 0);
        string trainingPath = bench.WorkPath("training.dict");
        LexiconFile.Save(trainingPath, EntriesOf(cmuDict, trainingWords), withProbabilities: false);
        var heldOut = new Lexicon(EntriesOf(cmuDict, heldOutWords));
        string model = bench.WorkPath("english.g2p");

        PrintHeader("Order", "Training", "File", "Word error", "Phone error");
        foreach (int order in new[] { 5, SpellingModel.DefaultOrder })
        {
            JobCost training = RunSonant("g2p", trainingPath, "--order", $"{order}", "-o", model);
            SpellingScore score = SpellingModel.Load(model).Measure(heldOut);
            double megabytes = new FileInfo(model).Length / 1e6;
            PrintRow(
                $"{order}", $"{training}", $"{megabytes:0.0} MB", $"{score.WordErrorRate:0.0}", $"{score.PhoneErrorRate:0.0}");
        }
    }

    private static IEnumerable<KeyValuePair<string, Pronunciation>> EntriesOf(Lexicon lexicon, IEnumerable<string> words) =>
        words.SelectMany(word => lexicon.Find(word).Select(pronunciation => KeyValuePair.Create(word, pronunciation)));
}
