using System.Diagnostics;
using Sonant.Annotations;

namespace Sonant.Tests.Benchmarks;

/// <summary>Runs the benchmarks' command <c>papers</c> as a researcher would, on synthetic corpora.</summary>
public sealed class PapersCommandTests : IDisposable
{
    // The benchmarks are built beside the tests, in the same configuration.
    private static readonly string ProgramPath = Path.Combine(
        Needs.Repository,
        "benchmarks/Sonant.Benchmarks",
        Path.GetRelativePath(Path.Combine(Needs.Repository, "tests/Sonant.Tests"), AppContext.BaseDirectory),
        "Sonant.Benchmarks");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ATableRunsOnAUsersCorporaAndOneWithoutItsDataIsSkipped()
    {
        ToySpeech.WriteCorpus(scratch, "train", 12, seed: 1);
        ToySpeech.WriteCorpus(scratch, "test", 4, seed: 2);
        scratch.Write("test/speaker1/u01.lab", "ab unheard");
        string[] ownFiles = [scratch.Write("work/words.arpa", "mine"), scratch.Write("work/run-1/tri.sonant", "mine")];

        Outcome outcome = RunPapers("--train train --test test --graphemes work lattices evidence", exitCode: 3);

        Assert.Matches(@"Table `lattices`:\s+\|.+\n\|-.+\n\|.+\d", outcome.Output);
        Assert.Matches(@"Table `evidence`:\s+Skipped: there are no rated readings; .* --learners DIR", outcome.Output);
        Assert.All(ownFiles, path => Assert.Equal("mine", File.ReadAllText(path)));
        Assert.DoesNotContain("unheard", File.ReadAllText(scratch.PathOf("work/run-2/words.arpa")));
    }

    [Fact]
    public void TimitIsTakenInItsStandardSplitsAndScoredOn39PhonesAndByFrame()
    {
        // The core test set writes "aa" where the others write "ao", which is an error unless the 48 phones are folded to 39.
        WriteTimitSpeaker("TRAIN/DR1/FCJF0", "ao", sentenceCount: 6);
        WriteTimitSpeaker("TRAIN/DR2/MARC0", "ao", sentenceCount: 6);
        WriteTimitSpeaker("TEST/DR1/FAKS0", "ao", sentenceCount: 2);
        WriteTimitSpeaker("TEST/DR1/MDAB0", "aa", sentenceCount: 2);
        WriteTimitSpeaker("TEST/DR2/MABW0", "ao", sentenceCount: 1);

        Outcome outcome = RunPapers("--timit timit work margin-sat margin-settings adaptation", exitCode: 3);

        Assert.Matches(@"\| 0\.0+ \(frames \d\.\d+\) ", outcome.Output);
        Assert.Contains("Skipped: there is no lexicon; give --lexicon FILE or --graphemes.", outcome.Output);
        Assert.Equal(12, CopiedRecordings("train").Length);
        Assert.Equal(["faks0_sx1", "faks0_sx2"], CopiedRecordings("dev"));
        Assert.Equal(["mdab0_sx1", "mdab0_sx2"], CopiedRecordings("core-test"));
    }

    [Fact]
    public void AFailingTableDoesNotStopTheNextAndChangedDataIsCopiedAgain()
    {
        ToySpeech.WriteCorpus(scratch, "train", 2, seed: 1);
        scratch.Write("other.dict", "other AH DH ER\n");
        const string Arguments = "--train train --test train --lexicon other.dict work adaptation evidence";

        RunPapers(Arguments, exitCode: 1);
        scratch.Write("train/speaker0/u00.lab", "ab");
        Outcome outcome = RunPapers(Arguments, exitCode: 1);

        Assert.Contains("error: the table adaptation failed", outcome.Error);
        Assert.Contains("Table `evidence`", outcome.Output);
        Assert.Equal(2, Directory.GetDirectories(scratch.PathOf("work/corpora"), "train-*").Length);
    }

    [Theory]
    [InlineData(2, "Give --train and --test, or --timit", "--train train work")]
    [InlineData(2, "--test does not go with --timit", "--timit train --test train work")]
    [InlineData(2, "There is no paper or table 'margins'", "--train train --test train --graphemes work margins")]
    [InlineData(1, "it has no phone times; give --lexicon", "--train train --test train work")]
    [InlineData(1, "missing.arpa", "--train train --test train --graphemes --lm missing.arpa work")]
    [InlineData(1, "the work folder is inside the corpus", "--train train --test train --graphemes train/work")]
    public void AMistakeIsExplainedBeforeAnyWork(int exitCode, string reason, string arguments)
    {
        ToySpeech.WriteCorpus(scratch, "train", 1, seed: 1);

        Outcome outcome = RunPapers(arguments, exitCode);

        Assert.Contains(reason, outcome.Error);
        Assert.Empty(Directory.GetDirectories(scratch.Root, "work", SearchOption.AllDirectories));
    }

    private Outcome RunPapers(string arguments, int exitCode)
    {
        var start = new ProcessStartInfo(ProgramPath, $"papers {arguments}") { WorkingDirectory = scratch.Root };
        Outcome outcome = Outcome.OfProcess(start);
        Assert.True(outcome.ExitCode == exitCode, $"Exit code {outcome.ExitCode}.\n{outcome.Error}\n{outcome.Output}");
        Assert.DoesNotContain("   at ", outcome.Error);
        return outcome;
    }

    private string[] CopiedRecordings(string set)
    {
        string copy = Directory.GetDirectories(scratch.PathOf("work/corpora"), $"{set}-{new string('?', 16)}").Single();
        IEnumerable<string> files = Directory.GetFiles(copy, "*.wav", SearchOption.AllDirectories);
        return [.. files.Select(file => Path.GetFileNameWithoutExtension(file)).Order(StringComparer.Ordinal)];
    }

    // Writes the dialect sentence SA1, and then SX1, SX2 and so on.
    private void WriteTimitSpeaker(string folder, string labelOfA, int sentenceCount)
    {
        var random = new Random(folder.Sum(character => character));
        for (int number = 0; number <= sentenceCount; number++)
        {
            string stem = $"timit/{folder}/{(number == 0 ? "SA1" : $"SX{number}")}";
            string[] words = ToySpeech.Sentence(random);
            (float[] samples, Interval[] phones) = ToySpeech.Say(words, random);
            ToySpeech.Save(scratch.PathOf(stem + ".WAV"), samples);
            scratch.Write(stem + ".TXT", $"0 {samples.Length} {string.Join(' ', words)}.\n");

            Interval lastPause = new(phones[^1].End, (double)samples.Length / ToySpeech.Rate, "h#");
            Interval[] labels = [new(0, phones[0].Start, "h#"), .. phones, lastPause];
            scratch.Write(stem + ".PHN", string.Concat(labels.Select(PhoneLine)));
        }

        string PhoneLine(Interval phone)
        {
            string label = phone.Label == "A" ? labelOfA : phone.Label.ToLowerInvariant();
            return $"{phone.Start * ToySpeech.Rate:0} {phone.End * ToySpeech.Rate:0} {label}\n";
        }
    }
}
