using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Tests.Support;

/// <summary>Brute-force enumeration of the ways to divide frames among a sequence of phones.</summary>
internal static class AllPaths
{
    /// <summary>Each way's score, its tied states, and the frame at which each of them ends.</summary>
    public static IEnumerable<(double Score, int[] States, int[] Ends)> Of(int[] phones, HmmSet hmms, Matrix scores)
    {
        int PhoneAt(int i) => i >= 0 && i < phones.Length ? phones[i] : PhoneSet.Silence;
        int[] states =
        [
            .. Enumerable.Range(0, phones.Length).SelectMany(i => Enumerable.Range(0, hmms.StatesPerPhone)
                .Select(position => hmms.Tree.StateOf(PhoneAt(i - 1), phones[i], PhoneAt(i + 1), position))),
        ];
        foreach (int[] ends in Divisions(states.Length, scores.Rows))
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

    private static IEnumerable<int[]> Divisions(int parts, int frames) =>
        parts > frames || parts == 0 ? []
        : parts == 1 ? [[frames]]
        : Enumerable.Range(1, frames - 1).SelectMany(
            before => Divisions(parts - 1, before)).Select(ends => (int[])[.. ends, frames]);
}
