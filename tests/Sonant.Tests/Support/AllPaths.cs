using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Tests.Support;

/// <summary>Brute-force enumeration of the ways to divide frames among the phones of a sequence of words.</summary>
internal static class AllPaths
{
    /// <summary>Each way's score, its tied states, and the frame at which each of them ends.</summary>
    public static IEnumerable<(double Score, int[] States, int[] Ends)> Of(int[][] words, HmmSet hmms, Matrix scores)
    {
        (int Phone, int Word)[] phones = [.. words.SelectMany((word, index) => word.Select(phone => (phone, index)))];
        int Beside(int i, int other) => other >= 0 && other < phones.Length
            ? Neighbour.Of(phones[other].Phone, phones[other].Word != phones[i].Word)
            : Neighbour.Pause;
        int[] states =
        [
            .. Enumerable.Range(0, phones.Length).SelectMany(i => Enumerable.Range(0, hmms.StatesPerPhone)
                .Select(position => hmms.Tree.StateOf(Beside(i, i - 1), phones[i].Phone, Beside(i, i + 1), position))),
        ];
        foreach (int[] ends in Divisions(states.Length, scores.RowCount))
        {
            double score = 0;
            for (int i = 0, frame = 0; i < states.Length; i++)
            {
                double loop = hmms.LoopProbabilities[states[i]];
                for (; frame < ends[i]; frame++)
                {
                    score += scores[frame, states[i]] + Math.Log(frame < ends[i] - 1 ? loop : 1 - loop);
                }
            }

            yield return (score, states, ends);
        }
    }

    /// <summary>The state of each frame.</summary>
    public static IEnumerable<int> Frames(int[] states, int[] ends) =>
        Enumerable.Range(0, ends[^1]).Select(frame => states[Array.FindIndex(ends, end => frame < end)]);

    private static IEnumerable<int[]> Divisions(int parts, int frames) =>
        parts > frames || parts == 0 ? []
        : parts == 1 ? [[frames]]
        : Enumerable.Range(1, frames - 1).SelectMany(
            before => Divisions(parts - 1, before)).Select(ends => (int[])[.. ends, frames]);
}
