using System.Runtime.CompilerServices;
using Sonant.IO;

namespace Sonant.Text;

/// <summary>A letter and the phones that it stands for, which may be none.</summary>
internal sealed record Graphone(string Letter, string[] Phones);

/// <summary>
/// Shares each word's phones among its letters, by expectation and maximisation of the graphones' probabilities. Every letter is
/// one graphone, so all ways to share have equally many, and none is favoured for being short.
/// </summary>
internal sealed class GraphoneAlignment
{
    private const int Rounds = 12, MostPhonesOfLetter = 6;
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
        Dictionary<string, int> letterNumbers = [], runNumbers = [];
        static int Number(Dictionary<string, int> numbers, string key) =>
            numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key];

        // A word's runs are listed by the phone that they start at, and then by their length.
        int[] RunsOf(string[] phones) =>
        [
            .. from start in Enumerable.Range(0, phones.Length + 1)
               from length in Enumerable.Range(0, lengths)
               select start + length <= phones.Length ? Number(runNumbers, string.Join(' ', phones, start, length)) : -1,
        ];
        bool Fits(int i) => entries[i].Phones.Length <= (lengths - 1) * entries[i].Letters.Length;
        Kept = [.. Enumerable.Range(0, entries.Count).Where(Fits)];
        words =
        [
            .. Kept.Select(i => entries[i])
                .Select(each => (Array.ConvertAll(each.Letters, letter => Number(letterNumbers, letter)), RunsOf(each.Phones))),
        ];
        (letters, runs) =
            ([.. letterNumbers.Keys], [.. runNumbers.Keys.Select(run => run.Split(' ', StringSplitOptions.RemoveEmptyEntries))]);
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
    public int[][] Run(CancellationToken cancellation)
    {
        for (int round = 0; round < Rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            var counts = new double[probabilities.Length];
            Array.ForEach(words, word => Expect(word.Letters, word.Runs, counts));

            // Given the letter, which keeps a long word's product far from underflow.
            probabilities = [.. counts.Chunk(runs.Length).SelectMany(Shares)];
        }

        return Array.ConvertAll(words, word => Best(word.Letters, word.Runs));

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

    private int[] Best(int[] word, int[] runsOfWord)
    {
        int width = runsOfWord.Length / lengths;
        (var best, var path) = (new double[(word.Length + 1) * width], new int[word.Length]);
        Forward(word, runsOfWord, best, sums: false);
        for (int letter = word.Length - 1, used = width - 1; letter >= 0; letter--)
        {
            int cell = (letter * width) + used;
            int length = Enumerable.Range(0, Math.Min(lengths, used + 1))
                .MaxBy(length => best[cell - length] * probabilities[NumberAt(word, runsOfWord, cell - length, length)]);
            (path[letter], used) = (NumberAt(word, runsOfWord, cell - length, length), used - length);
        }

        return path;
    }

    // Of the graphone that leaves a cell with so many phones, or -1 if it cannot take that many.
    private int NumberAt(int[] word, int[] runsOfWord, int cell, int length)
    {
        (int letter, int start) = Math.DivRem(cell, runsOfWord.Length / lengths);
        return length < lengths && runsOfWord[(start * lengths) + length] is >= 0 and var run
            ? (word[letter] * runs.Length) + run
            : -1;
    }
}
