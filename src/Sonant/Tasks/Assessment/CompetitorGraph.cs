using Sonant.Decoding;
using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>
/// The phones that may have been said (Bolaños 2008, section 3.2.2): those of a recognised lattice, and those of forced paths
/// that it lacks. The language model has no weight here, so a node is just a frame. Not thread-safe.
/// </summary>
internal sealed class CompetitorGraph(int frameCount, int phoneCount)
{
    /// <summary>α of eq. 3.5.</summary>
    public const double AcousticScale = 0.1;

    private readonly Dictionary<(int Start, int End, int Phone), double> arcs = [];

    public void Add(DecodedLattice lattice)
    {
        foreach (var link in lattice.Graph.Links.Where(link => link.TracebackIndex >= 0))
        {
            TimedPhone phone = lattice.Words[link.TracebackIndex].Phones[0];
            Add(phone.Start, phone.End, phone.Phone, link.Acoustic);
        }
    }

    /// <summary>Of two arcs with the same phone and times, the better is kept.</summary>
    public void Add(int start, int end, int phone, double score) =>
        arcs[(start, end, phone)] = Math.Max(score, arcs.GetValueOrDefault((start, end, phone), double.NegativeInfinity));

    /// <summary>
    /// A row for each frame, with each phone's posterior. That is exactly 0 only for a phone that is on no arc there. Some path
    /// must cover all the frames.
    /// </summary>
    public Matrix FramePosteriors()
    {
        (int Start, int End, int Phone, double Score)[] sorted =
            [.. arcs.Select(arc => (arc.Key.Start, arc.Key.End, arc.Key.Phone, AcousticScale * arc.Value)).Order()];
        double[] forward = [0, .. Enumerable.Repeat(double.NegativeInfinity, frameCount)];
        double[] backward = [.. Enumerable.Reverse(forward)];
        foreach ((int start, int end, _, double score) in sorted)
        {
            forward[end] = LogDomain.Add(forward[end], forward[start] + score);
        }

        var posteriors = new Matrix(frameCount, phoneCount);
        foreach ((int start, int end, int phone, double score) in Enumerable.Reverse(sorted))
        {
            backward[start] = LogDomain.Add(backward[start], score + backward[end]);
            float posterior = (float)Math.Max(Math.Exp(forward[start] + score + backward[end] - forward[frameCount]), 1e-20);
            for (int frame = start; frame < end; frame++)
            {
                posteriors[frame, phone] += posterior;
            }
        }

        return posteriors;
    }
}
