using Sonant.Text;
using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks;

/// <summary>The table of guessed pronunciations, with every tenth word of CMUdict held out.</summary>
internal static class SpellingTable
{
    public static void Print(Bench bench)
    {
        Lexicon all = Lexicon.Load(bench.Data("english/cmudict.dict"));
        IEnumerable<KeyValuePair<string, Pronunciation>> Part(bool heldOut) => all.Words.Where((_, i) => i % 10 == 0 == heldOut)
            .SelectMany(word => all.Find(word).Select(each => KeyValuePair.Create(word, each)));
        (string training, string model) = (bench.Work("training.dict"), bench.Work("english.g2p"));
        LexiconFile.Save(training, Part(heldOut: false), withProbabilities: false);
        Header("Order", "Training", "File", "Word error", "Phone error");
        foreach (int order in new[] { 5, SpellingModel.DefaultOrder })
        {
            Cost cost = Bench.Sonant("g2p", training, "--order", $"{order}", "-o", model);
            SpellingScore score = SpellingModel.Load(model).Measure(new Lexicon(Part(heldOut: true)));
            Row(
                $"{order}", $"{cost}", $"{new FileInfo(model).Length / 1e6:0.0} MB", $"{score.WordErrorRate:0.0}",
                $"{score.PhoneErrorRate:0.0}");
        }
    }
}
