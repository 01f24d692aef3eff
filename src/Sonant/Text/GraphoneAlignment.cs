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
internal sealed class GraphoneAlignment
{
    private const int Rounds = 12, MostPhonesOfLetter = 6, WordsInShard = 4000;
    private const long MostCells = 50_000_000;

    private readonly (int[] Letters, int[] Runs)[] words;
    private readonly string[] letters;
    private readonly string[][] runs;

    // The number of lengths that a run of phones can have, from 0.
    private readonly int lengths;
    private double[] probabilities;

    /// <summary>Entries with far more phones than letters, which are abbreviations, are left out.</summary>
    public GraphoneAlignment(IReadOnlyList<(string[] Letters, string[] Phones)> entries)
    {
        int[] ratios = [.. entries.Select(each => (each.Phones.Length + each.Letters.Length - 1) / each.Letters.Length).Order()];
        lengths = 1 + Math.Clamp(ratios[(int)(0.99 * ratios.Length)], 2, MostPhonesOfLetter);
        (SymbolTable letterNumbers, SymbolTable phoneNumbers, NGramTrie runNumbers) = (new(), new(), new());

        // A word's runs are listed by the phone that they start at, and then by their length. Run 0 is the empty one.
        int[] RunsOf(string[] phones)
        {
            int[] numbers = Array.ConvertAll(phones, phoneNumbers.Add), found = new int[(phones.Length + 1) * lengths];
            for (int at = 0; at < found.Length; at++)
            {
                (int start, int length) = Math.DivRem(at, lengths);
                found[at] = length == 0 ? 0
                    : start + length <= phones.Length ? runNumbers.Child(found[at - 1], numbers[start + length - 1])
                    : -1;
            }

            return found;
        }

        string[] PhonesOf(int run) => run == 0 ? [] : [.. PhonesOf(runNumbers.Parent(run)), phoneNumbers[runNumbers.Word(run)]];
        bool Fits(int i) => entries[i].Phones.Length <= (lengths - 1) * entries[i].Letters.Length;
        Kept = [.. Enumerable.Range(0, entries.Count).Where(Fits)];
        words = Array.ConvertAll(Kept, i => (Array.ConvertAll(entries[i].Letters, letterNumbers.Add), RunsOf(entries[i].Phones)));
        (letters, runs) = (letterNumbers.ToArray(), [.. Enumerable.Range(0, runNumbers.Count).Select(PhonesOf)]);
        if (words.Length == 0 || (long)letters.Length * runs.Length > MostCells)
        {
            string cause = $"its {letters.Length} letters and {runs.Length} runs of phones cannot be paired";
            throw new InputException(
                "the lexicon", cause, $"give words of at most {MostPhonesOfLetter} phones to a letter, in a smaller alphabet");
        }

        // At first a letter prefers one phone, or rare letters would as soon take their neighbours'.
        probabilities = [.. letters.SelectMany(_ => runs.Select(run => run.Length == 1 ? 1 : 0.1))];
    }

    /// <summary>The places of the entries that were not left out.</summary>
    public int[] Kept { get; }

    /// <summary>Each kept word's likeliest graphones, by their numbers.</summary>
    public int[][] Run(Workers workers)
    {
        (int[] Letters, int[] Runs)[][] shards = [.. words.Chunk(Math.Max(WordsInShard, probabilities.Length / 100))];
        for (int round = 0; round < Rounds; round++)
        {
            double[] counts = workers.Accumulate(
                shards.Length,
                () => new Counts(new double[probabilities.Length]),
                () => 0,
                (shard, _, own) => Array.ForEach(shards[shard], word => Expect(word.Letters, word.Runs, own.Values))).Values;

            // Given the letter, which keeps a long word's product far from underflow.
            probabilities = [.. counts.Chunk(runs.Length).SelectMany(Shares)];
        }

        var paths = new int[words.Length][];
        workers.ForEach(words.Length, i => paths[i] = Best(words[i].Letters, words[i].Runs));
        return paths;

        static IEnumerable<double> Shares(double[] counts) =>
            counts.Sum() is var total ? counts.Select(count => Math.Max(count / total, 1e-9)) : [];
    }

    public Graphone this[int number] => new(letters[number / runs.Length], runs[number % runs.Length]);

    // A cell for each count of letters and of phones that have been used, with the sum or the best of the ways there.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(int[] word, int[] runsOfWord, Span<double> cells, bool sums)
    {
        int width = runsOfWord.Length / lengths;
        cells[0] = 1;
        for (int letter = 0, cell = 0; letter < word.Length; letter++)
        {
            ReadOnlySpan<double> ofLetter = probabilities.AsSpan(word[letter] * runs.Length);
            for (int start = 0; start < width; start++, cell++)
            {
                for (int length = 0; cells[cell] > 0 && length < Math.Min(lengths, width - start); length++)
                {
                    double way = cells[cell] * ofLetter[runsOfWord[(start * lengths) + length]];
                    cells[cell + width + length] =
                        sums ? cells[cell + width + length] + way : Math.Max(cells[cell + width + length], way);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expect(int[] word, int[] runsOfWord, double[] counts)
    {
        int width = runsOfWord.Length / lengths;
        Span<double> forward = stackalloc double[(word.Length + 1) * width], backward = stackalloc double[forward.Length];
        Forward(word, runsOfWord, forward, sums: true);
        backward[^1] = 1 / Math.Max(forward[^1], 1e-300);
        for (int letter = word.Length - 1, cell = (word.Length * width) - 1; letter >= 0; letter--)
        {
            for (int start = width - 1; start >= 0; start--, cell--)
            {
                for (int length = 0; forward[cell] > 0 && length < Math.Min(lengths, width - start); length++)
                {
                    int graphone = (word[letter] * runs.Length) + runsOfWord[(start * lengths) + length];
                    double onwards = probabilities[graphone] * backward[cell + width + length];
                    backward[cell] += onwards;
                    counts[graphone] += forward[cell] * onwards;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Best(int[] word, int[] runsOfWord)
    {
        (int width, var path) = (runsOfWord.Length / lengths, new int[word.Length]);
        Span<double> best = stackalloc double[(word.Length + 1) * width];
        Forward(word, runsOfWord, best, sums: false);
        for (int letter = word.Length - 1, used = width - 1; letter >= 0; letter--)
        {
            (double most, int taken) = (-1, 0);
            for (int length = 0; length < Math.Min(lengths, used + 1); length++)
            {
                int graphone = (word[letter] * runs.Length) + runsOfWord[((used - length) * lengths) + length];
                if (best[(letter * width) + used - length] * probabilities[graphone] is var way && way > most)
                {
                    (most, taken, path[letter]) = (way, length, graphone);
                }
            }

            used -= taken;
        }

        return path;
    }

    private sealed record Counts(double[] Values) : IStatistics
    {
        public Span<double> Totals => Values;
    }
}
