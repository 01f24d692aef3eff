using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Text;

/// <summary>
/// Aligns the letters of lexicon entries with their phones. Each letter takes a run of zero or more consecutive phones, and the
/// pair is a <see cref="Graphone"/>. EM trains P(run | letter), and Viterbi then picks each entry's alignment. Every alignment of
/// an entry has one graphone per letter, so none is favoured for having fewer factors.
/// </summary>
/// <remarks>
/// An entry's trellis has a row for each number of letters consumed and a column for each number of phones consumed, and is
/// stored row by row. Its values are plain probabilities, not logarithms.
/// </remarks>
internal sealed class GraphoneAligner
{
    private const int EmIterations = 12;
    private const long MaxGraphones = 50_000_000;

    // The limit on a run's length is this quantile of the entries' phones per letter, within the two bounds.
    private const double PhonesPerLetterQuantile = 0.99;
    private const int MinPhonesPerLetter = 2;
    private const int MaxPhonesPerLetter = 6;

    // Each shard has its own table of counts, so a shard gets more entries when that table is large.
    private const int MinEntriesPerShard = 4000;
    private const int GraphonesPerShardEntry = 100;

    // EM starts with a preference for one phone per letter. Without it, a rare letter could as well take its neighbours' phones.
    private const double InitialWeightOfOtherLengths = 0.1;
    private const double ProbabilityFloor = 1e-9;
    private const double MinEntryLikelihood = 1e-300;

    private readonly EncodedEntry[] encodedEntries;

    // The letters and the phone runs by id. A graphone's id is (letter id * number of runs) + run id.
    private readonly string[] letters;
    private readonly string[][] phoneRuns;

    // The number of lengths that a run can have: 0, 1, and so on up to the limit.
    private readonly int runLengthCount;

    // P(run | letter) by graphone id. Conditioning on the letter keeps a long word's product far from underflow.
    private double[] probabilities;

    /// <summary>Prepares the entries. Those with far more phones than letters, which are abbreviations, are left out.</summary>
    public GraphoneAligner(IReadOnlyList<(string[] Letters, string[] Phones)> entries)
    {
        int maxRunLength = ChooseMaxRunLength(entries);
        runLengthCount = maxRunLength + 1;
        bool CanBeAligned(int entry) => entries[entry].Phones.Length <= maxRunLength * entries[entry].Letters.Length;
        KeptEntries = [.. Enumerable.Range(0, entries.Count).Where(CanBeAligned)];

        // A run is a node in a trie of phone sequences, whose root is the empty run.
        var letterIds = new SymbolTable();
        var phoneIds = new SymbolTable();
        var runTrie = new NGramTrie();
        encodedEntries = Array.ConvertAll(KeptEntries, entry => new EncodedEntry(
            Array.ConvertAll(entries[entry].Letters, letterIds.GetOrAdd),
            IndexRuns(Array.ConvertAll(entries[entry].Phones, phoneIds.GetOrAdd), runTrie)));
        letters = letterIds.ToArray();
        phoneRuns = ListRuns(runTrie, phoneIds);
        if (encodedEntries.Length == 0 || (long)letters.Length * phoneRuns.Length > MaxGraphones)
        {
            string cause = $"its {letters.Length} letters and {phoneRuns.Length} runs of phones cannot be paired";
            throw new InputException(
                "the lexicon", cause, $"give words of at most {MaxPhonesPerLetter} phones to a letter, in a smaller alphabet");
        }

        double[] initialWeights = Array.ConvertAll(phoneRuns, run => run.Length == 1 ? 1 : InitialWeightOfOtherLengths);
        probabilities = [.. letters.SelectMany(_ => initialWeights)];
    }

    /// <summary>The indices of the entries that were not left out.</summary>
    public int[] KeptEntries { get; }

    /// <summary>The graphone with an id that <see cref="Align"/> returned.</summary>
    public Graphone this[int id] => new(letters[id / phoneRuns.Length], phoneRuns[id % phoneRuns.Length]);

    /// <summary>Runs EM, and returns the best alignment of each kept entry as one graphone id for each letter.</summary>
    public int[][] Align(Workers workers)
    {
        int entriesPerShard = Math.Max(MinEntriesPerShard, probabilities.Length / GraphonesPerShardEntry);
        EncodedEntry[][] shards = [.. encodedEntries.Chunk(entriesPerShard)];
        for (int iteration = 0; iteration < EmIterations; iteration++)
        {
            double[] counts = ComputeExpectedCounts(shards, workers);
            probabilities = [.. counts.Chunk(phoneRuns.Length).SelectMany(NormalizeLetterCounts)];
        }

        var alignments = new int[encodedEntries.Length][];
        workers.ForEach(encodedEntries.Length, i => alignments[i] = ViterbiPath(encodedEntries[i]));
        return alignments;
    }

    private static int ChooseMaxRunLength(IReadOnlyList<(string[] Letters, string[] Phones)> entries)
    {
        static int PhonesPerLetterRoundedUp((string[] Letters, string[] Phones) entry) =>
            (entry.Phones.Length + entry.Letters.Length - 1) / entry.Letters.Length;

        int[] ratios = [.. entries.Select(PhonesPerLetterRoundedUp).Order()];
        return Math.Clamp(ratios[(int)(PhonesPerLetterQuantile * ratios.Length)], MinPhonesPerLetter, MaxPhonesPerLetter);
    }

    private static string[][] ListRuns(NGramTrie runTrie, SymbolTable phoneIds)
    {
        var runs = new string[runTrie.NodeCount][];
        runs[NGramTrie.Root] = [];
        for (int run = 1; run < runs.Length; run++)
        {
            runs[run] = [.. runs[runTrie.ParentOf(run)], phoneIds[runTrie.LastWordOf(run)]];
        }

        return runs;
    }

    private static IEnumerable<double> NormalizeLetterCounts(double[] counts)
    {
        double total = counts.Sum();
        return counts.Select(count => Math.Max(count / total, ProbabilityFloor));
    }

    // Builds EncodedEntry.Runs for a pronunciation, and adds its new runs to the trie.
    private int[] IndexRuns(int[] phones, NGramTrie runTrie)
    {
        var runs = new int[(phones.Length + 1) * runLengthCount];
        for (int start = 0; start <= phones.Length; start++)
        {
            Span<int> runByLength = runs.AsSpan(start * runLengthCount, runLengthCount);
            runByLength[0] = NGramTrie.Root;
            for (int length = 1; length < runLengthCount; length++)
            {
                int end = start + length;
                runByLength[length] = end <= phones.Length ? runTrie.GetOrAddChild(runByLength[length - 1], phones[end - 1]) : -1;
            }
        }

        return runs;
    }

    // The E step.
    private double[] ComputeExpectedCounts(EncodedEntry[][] shards, Workers workers)
    {
        GraphoneCounts total = workers.Accumulate(
            shards.Length,
            () => new GraphoneCounts(new double[probabilities.Length]),
            () => 0,
            (shard, _, counts) =>
            {
                foreach (EncodedEntry entry in shards[shard])
                {
                    AccumulateCounts(entry, counts.Values);
                }
            });
        return total.Values;
    }

    // Fills a zeroed trellis with the sum over the paths to each cell, or with the best path's probability.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(EncodedEntry entry, Span<double> trellis, bool sumPaths)
    {
        (int[] word, int[] runs) = entry;
        int columns = runs.Length / runLengthCount;
        trellis[0] = 1;
        for (int letter = 0; letter < word.Length; letter++)
        {
            ReadOnlySpan<double> runProbabilities = probabilities.AsSpan(word[letter] * phoneRuns.Length);
            for (int start = 0; start < columns; start++)
            {
                int cell = (letter * columns) + start;
                if (trellis[cell] > 0)
                {
                    for (int length = 0; length < Math.Min(runLengthCount, columns - start); length++)
                    {
                        double pathProbability = trellis[cell] * runProbabilities[runs[(start * runLengthCount) + length]];
                        ref double target = ref trellis[cell + columns + length];
                        target = sumPaths ? target + pathProbability : Math.Max(target, pathProbability);
                    }
                }
            }
        }
    }

    // Adds the posterior of each of the entry's graphones to its count, by forward-backward.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AccumulateCounts(EncodedEntry entry, double[] counts)
    {
        (int[] word, int[] runs) = entry;
        int columns = runs.Length / runLengthCount;
        Span<double> forward = stackalloc double[(word.Length + 1) * columns];
        Span<double> backward = stackalloc double[forward.Length];
        Forward(entry, forward, sumPaths: true);

        // Starting from one over the entry's likelihood makes forward times backward a posterior.
        backward[^1] = 1 / Math.Max(forward[^1], MinEntryLikelihood);
        for (int letter = word.Length - 1; letter >= 0; letter--)
        {
            for (int start = columns - 1; start >= 0; start--)
            {
                int cell = (letter * columns) + start;
                if (forward[cell] > 0)
                {
                    for (int length = 0; length < Math.Min(runLengthCount, columns - start); length++)
                    {
                        int graphone = (word[letter] * phoneRuns.Length) + runs[(start * runLengthCount) + length];
                        double toEnd = probabilities[graphone] * backward[cell + columns + length];
                        backward[cell] += toEnd;
                        counts[graphone] += forward[cell] * toEnd;
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ViterbiPath(EncodedEntry entry)
    {
        (int[] word, int[] runs) = entry;
        int columns = runs.Length / runLengthCount;
        Span<double> trellis = stackalloc double[(word.Length + 1) * columns];
        Forward(entry, trellis, sumPaths: false);

        // The trellis has no back-pointers, so the traceback finds each letter's best run again.
        var path = new int[word.Length];
        int end = columns - 1;
        for (int letter = word.Length - 1; letter >= 0; letter--)
        {
            double bestProbability = -1;
            int bestLength = 0;
            for (int length = 0; length < Math.Min(runLengthCount, end + 1); length++)
            {
                int start = end - length;
                int graphone = (word[letter] * phoneRuns.Length) + runs[(start * runLengthCount) + length];
                double pathProbability = trellis[(letter * columns) + start] * probabilities[graphone];
                if (pathProbability > bestProbability)
                {
                    bestProbability = pathProbability;
                    bestLength = length;
                    path[letter] = graphone;
                }
            }

            end -= bestLength;
        }

        return path;
    }

    /// <summary>A lexicon entry as ids.</summary>
    /// <param name="Letters">The id of each letter.</param>
    /// <param name="Runs">
    /// The id of every run of its phones, at (first phone * runLengthCount) + length; -1 if the run would pass the last phone.
    /// </param>
    private readonly record struct EncodedEntry(int[] Letters, int[] Runs);

    /// <summary>The expected count of each graphone, by id.</summary>
    private sealed record GraphoneCounts(double[] Values) : IStatistics
    {
        public Span<double> Totals => Values;
    }
}
