using MathNet.Numerics.Distributions;
using Sonant.Decoding;
using Sonant.Discovery;

namespace Sonant.Tests.Discovery;

/// <summary>
/// The posterior over the segments and units of a few one-dimensional frames, by enumeration. Parameters are integrated out one
/// frame at a time, by urns and Student's t.
/// </summary>
internal sealed class ExactPosterior(float[] frames, float[] boundaries, int components, double concentration)
{
    private readonly double mean = frames.Average(), variance = frames.Average(x => Math.Pow(x - frames.Average(), 2));

    /// <summary>Names an outcome by where its segments end, and by which of them share a unit.</summary>
    public static string NameOf(IEnumerable<AlignedPhone> segments)
    {
        List<int> seen = [.. segments.Select(segment => segment.Phone).Distinct()];
        return string.Join(' ', segments.Select(segment => $"{(char)('a' + seen.IndexOf(segment.Phone))}{segment.End}"));
    }

    /// <summary>Among all paths, or only those that pass a test.</summary>
    public Dictionary<string, double> Probabilities(Func<Alignment, bool>? allows = null)
    {
        Dictionary<string, double> weights = Paths([], [])
            .Where(path => allows?.Invoke(path) ?? true)
            .GroupBy(path => NameOf(path.Phones))
            .ToDictionary(paths => paths.Key, paths => paths.Sum(Weight));
        return weights.ToDictionary(each => each.Key, each => each.Value / weights.Values.Sum());
    }

    private IEnumerable<Alignment> Paths(AlignedPhone[] segments, int[] ends)
    {
        int start = ends.LastOrDefault();
        return start == frames.Length
            ? [new Alignment(segments, ends)]
            : from end in Enumerable.Range(start + 3, Math.Max(0, frames.Length - start - 2))
              where boundaries[end] > BoundaryPrior.ForbiddenLogOdds
              from first in Enumerable.Range(start + 1, end - start - 2)
              from second in Enumerable.Range(first + 1, end - first - 1)
              from unit in Enumerable.Range(0, segments.DistinctBy(segment => segment.Phone).Count() + 1)
              from path in Paths([.. segments, new AlignedPhone(unit, -1, start, end)], [.. ends, first, second, end])
              select path;
    }

    private double Weight(Alignment path)
    {
        double weight = 1;
        foreach ((int index, AlignedPhone segment) in path.Phones.Index())
        {
            int before = path.Phones.Take(index).Count(other => other.Phone == segment.Phone);
            weight *= Math.Exp(boundaries[segment.End]) * (before > 0 ? before : concentration) / (index + concentration);
        }

        var visits = Enumerable.Range(0, path.StateEnds.Length)
            .GroupBy(at => (path.Phones[at / 3].Phone, at % 3), at => path.FramesOf(at / 3, at % 3));
        foreach (IEnumerable<(int Start, int End)> state in visits)
        {
            float[] seen = [.. state.SelectMany(visit => frames[visit.Start..visit.End])];
            weight *= Urn([.. state.SelectMany(visit => Enumerable.Repeat(0, visit.End - visit.Start - 1).Append(1))], 2);
            weight *= Enumerable.Range(0, (int)Math.Pow(components, seen.Length)).Sum(code =>
            {
                int[] owners = [.. seen.Select((_, i) => code / (int)Math.Pow(components, i) % components)];
                return seen.Index().GroupBy(each => owners[each.Index], each => each.Item)
                    .Aggregate(Urn(owners, components), (product, own) => product * Density(own));
            });
        }

        return weight;
    }

    private static double Urn(int[] draws, int colours) =>
        draws.Select((draw, i) => (3.0 + draws.Take(i).Count(other => other == draw)) / ((3 * colours) + i))
            .Aggregate((a, b) => a * b);

    private double Density(IEnumerable<float> values)
    {
        (double centre, double count, double shape, double rate, double density) = (mean, 5, 3, 3 * variance, 1);
        foreach (float value in values)
        {
            density *= StudentT.PDF(centre, Math.Sqrt(rate * (count + 1) / (shape * count)), 2 * shape, value);
            rate += count * Math.Pow(value - centre, 2) / (2 * (count + 1));
            (centre, count, shape) = (((count * centre) + value) / (count + 1), count + 1, shape + 0.5);
        }

        return density;
    }
}
