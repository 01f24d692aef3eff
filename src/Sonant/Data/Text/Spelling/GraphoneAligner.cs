using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Text;

/// <summary>A letter and the phones that it stands for, which may be none.</summary>
internal sealed record Graphone(string Letter, string[] Phones);

/// <summary>
/// Shares each word's phones among its letters, by expectation and maximisation of the graphones' probabilities. Every letter is
/// one graphone, so all ways to share have equally many, and none is favoured for being short.
/// </summary>
internal sealed class GraphoneAligner
{
    private const int EmIterations = 12, MaxPhonesPerLetter = 6, WordsPerShard = 4000;
    private const long MaxGraphones = 50_000_000;

    private readonly (int[] Letters, int[] Runs)[] words;
    private readonly string[] letters;
    private readonly string[][] phoneRuns;

    // The number of lengths that a run of phones can have, from 0.
    private readonly int runLengthCount;
    private double[] probabilities;

    /// <summary>Entries with far more phones than letters, which are abbreviations, are left out.</summary>
    public GraphoneAligner(IReadOnlyList<(string[] Letters, string[] Phones)> entries)
    {
        int[] ratios = [.. entries.Select(each => (each.Phones.Length + each.Letters.Length - 1) / each.Letters.Length).Order()];
        runLengthCount = 1 + Math.Clamp(ratios[(int)(0.99 * ratios.Length)], 2, MaxPhonesPerLetter);
        (SymbolTable letterNumbers, SymbolTable phoneNumbers, NGramTrie runNumbers) = (new(), new(), new());

        // A word's runs are listed by the phone that they start at, and then by their length. Run 0 is the empty one.
        int[] RunsOf(string[] phones)
        {
            int[] numbers = Array.ConvertAll(phones, phoneNumbers.GetOrAdd), found = new int[(phones.Length + 1) * runLengthCount];
            for (int at = 0; at < found.Length; at++)
            {
                (int start, int length) = Math.DivRem(at, runLengthCount);
                found[at] = length == 0 ? 0
                    : start + length <= phones.Length ? runNumbers.GetOrAddChild(found[at - 1], numbers[start + length - 1])
                    : -1;
            }

            return found;
        }

        string[] PhonesOf(int run) => run == 0 ? [] : [.. PhonesOf(runNumbers.ParentOf(run)), phoneNumbers[runNumbers.LastWordOf(run)]];
        bool Fits(int i) => entries[i].Phones.Length <= (runLengthCount - 1) * entries[i].Letters.Length;
        KeptEntries = [.. Enumerable.Range(0, entries.Count).Where(Fits)];
        words = Array.ConvertAll(KeptEntries, i => (Array.ConvertAll(entries[i].Letters, letterNumbers.GetOrAdd), RunsOf(entries[i].Phones)));
        (letters, phoneRuns) = (letterNumbers.ToArray(), [.. Enumerable.Range(0, runNumbers.NodeCount).Select(PhonesOf)]);
        if (words.Length == 0 || (long)letters.Length * phoneRuns.Length > MaxGraphones)
        {
            string cause = $"its {letters.Length} letters and {phoneRuns.Length} runs of phones cannot be paired";
            throw new InputException(
                "the lexicon", cause, $"give words of at most {MaxPhonesPerLetter} phones to a letter, in a smaller alphabet");
        }

        // At first a letter prefers one phone, or rare letters would as soon take their neighbours'.
        probabilities = [.. letters.SelectMany(_ => phoneRuns.Select(run => run.Length == 1 ? 1 : 0.1))];
    }

    /// <summary>The places of the entries that were not left out.</summary>
    public int[] KeptEntries { get; }

    /// <summary>Each kept word's likeliest graphones, by their numbers.</summary>
    public int[][] Align(Workers workers)
    {
        (int[] Letters, int[] Runs)[][] shards = [.. words.Chunk(Math.Max(WordsPerShard, probabilities.Length / 100))];
        for (int round = 0; round < EmIterations; round++)
        {
            double[] counts = workers.Accumulate(
                shards.Length,
                () => new GraphoneCounts(new double[probabilities.Length]),
                () => 0,
                (shard, _, own) => Array.ForEach(shards[shard], word => AccumulateCounts(word.Letters, word.Runs, own.Values))).Values;

            // Given the letter, which keeps a long word's product far from underflow.
            probabilities = [.. counts.Chunk(phoneRuns.Length).SelectMany(Shares)];
        }

        var paths = new int[words.Length][];
        workers.ForEach(words.Length, i => paths[i] = ViterbiPath(words[i].Letters, words[i].Runs));
        return paths;

        static IEnumerable<double> Shares(double[] counts) =>
            counts.Sum() is var total ? counts.Select(count => Math.Max(count / total, 1e-9)) : [];
    }

    public Graphone this[int number] => new(letters[number / phoneRuns.Length], phoneRuns[number % phoneRuns.Length]);

    // A cell for each count of letters and of phones that have been used, with the sum or the best of the ways there.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(int[] word, int[] runsOfWord, Span<double> cells, bool sumPaths)
    {
        int width = runsOfWord.Length / runLengthCount;
        cells[0] = 1;
        for (int letter = 0, cell = 0; letter < word.Length; letter++)
        {
            ReadOnlySpan<double> ofLetter = probabilities.AsSpan(word[letter] * phoneRuns.Length);
            for (int start = 0; start < width; start++, cell++)
            {
                for (int length = 0; cells[cell] > 0 && length < Math.Min(runLengthCount, width - start); length++)
                {
                    double way = cells[cell] * ofLetter[runsOfWord[(start * runLengthCount) + length]];
                    cells[cell + width + length] =
                        sumPaths ? cells[cell + width + length] + way : Math.Max(cells[cell + width + length], way);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AccumulateCounts(int[] word, int[] runsOfWord, double[] counts)
    {
        int width = runsOfWord.Length / runLengthCount;
        Span<double> forward = stackalloc double[(word.Length + 1) * width], backward = stackalloc double[forward.Length];
        Forward(word, runsOfWord, forward, sumPaths: true);
        backward[^1] = 1 / Math.Max(forward[^1], 1e-300);
        for (int letter = word.Length - 1, cell = (word.Length * width) - 1; letter >= 0; letter--)
        {
            for (int start = width - 1; start >= 0; start--, cell--)
            {
                for (int length = 0; forward[cell] > 0 && length < Math.Min(runLengthCount, width - start); length++)
                {
                    int graphone = (word[letter] * phoneRuns.Length) + runsOfWord[(start * runLengthCount) + length];
                    double onwards = probabilities[graphone] * backward[cell + width + length];
                    backward[cell] += onwards;
                    counts[graphone] += forward[cell] * onwards;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ViterbiPath(int[] word, int[] runsOfWord)
    {
        (int width, var path) = (runsOfWord.Length / runLengthCount, new int[word.Length]);
        Span<double> best = stackalloc double[(word.Length + 1) * width];
        Forward(word, runsOfWord, best, sumPaths: false);
        for (int letter = word.Length - 1, used = width - 1; letter >= 0; letter--)
        {
            (double most, int taken) = (-1, 0);
            for (int length = 0; length < Math.Min(runLengthCount, used + 1); length++)
            {
                int graphone = (word[letter] * phoneRuns.Length) + runsOfWord[((used - length) * runLengthCount) + length];
                if (best[(letter * width) + used - length] * probabilities[graphone] is var way && way > most)
                {
                    (most, taken, path[letter]) = (way, length, graphone);
                }
            }

            used -= taken;
        }

        return path;
    }

    private sealed record GraphoneCounts(double[] Values) : IStatistics
    {
        public Span<double> Totals => Values;
    }
}
