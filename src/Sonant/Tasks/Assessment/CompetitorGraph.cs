using Sonant.Decoding;
using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>
/// A graph of the phones that may have been said in a reading (Bolaños 2008, section 3.2.2). It holds the arcs of a recognised
/// phone lattice, and those of forced alignments, which the lattice may lack. The language model has no weight in the posteriors,
/// so a node is simply a frame boundary. Not thread-safe.
/// </summary>
/// <param name="frameCount">The number of frames in the reading.</param>
/// <param name="phoneCount">The number of phones in the model.</param>
internal sealed class CompetitorGraph(int frameCount, int phoneCount)
{
    /// <summary>The factor on acoustic log-likelihoods in the posteriors, which is α in the thesis's eq. 3.5.</summary>
    public const double AcousticScale = 0.1;

    // An arc's posterior is floored, so that a posterior of 0 means that the phone is not in the graph.
    private const double MinArcPosterior = 1e-20;

    private readonly Dictionary<(int Start, int End, int Phone), double> logLikelihoodOfArc = [];

    /// <summary>Adds the arcs of a lattice in which each word is one phone.</summary>
    public void Add(DecodedLattice lattice)
    {
        foreach (var link in lattice.Graph.Links.Where(link => link.TracebackIndex >= 0))
        {
            TimedPhone phone = lattice.Words[link.TracebackIndex].Phones[0];
            Add(phone.Start, phone.End, phone.Phone, link.Acoustic);
        }
    }

    /// <summary>Adds an arc over a range of frames. Of two arcs with the same phone and frames, the likelier is kept.</summary>
    public void Add(int start, int end, int phone, double logLikelihood)
    {
        double previous = logLikelihoodOfArc.GetValueOrDefault((start, end, phone), double.NegativeInfinity);
        logLikelihoodOfArc[(start, end, phone)] = Math.Max(logLikelihood, previous);
    }

    /// <summary>
    /// Runs forward-backward, and returns a row for each frame with the posterior of each phone. A posterior is exactly 0 only if
    /// no arc of that phone covers the frame. At least one path must cover all the frames.
    /// </summary>
    public Matrix FramePosteriors()
    {
        // Sorting by start frame puts the arcs in topological order.
        (int Start, int End, int Phone, double Score)[] arcs =
            [.. logLikelihoodOfArc.Select(arc => (arc.Key.Start, arc.Key.End, arc.Key.Phone, AcousticScale * arc.Value)).Order()];

        double[] forward = [0, .. Enumerable.Repeat(double.NegativeInfinity, frameCount)];
        foreach ((int start, int end, _, double score) in arcs)
        {
            forward[end] = LogDomain.Add(forward[end], forward[start] + score);
        }

        double[] backward = [.. Enumerable.Repeat(double.NegativeInfinity, frameCount), 0];
        var posteriors = new Matrix(frameCount, phoneCount);
        foreach ((int start, int end, int phone, double score) in Enumerable.Reverse(arcs))
        {
            backward[start] = LogDomain.Add(backward[start], score + backward[end]);
            double logPosterior = forward[start] + score + backward[end] - forward[frameCount];
            float posterior = (float)Math.Max(Math.Exp(logPosterior), MinArcPosterior);
            for (int frame = start; frame < end; frame++)
            {
                posteriors[frame, phone] += posterior;
            }
        }

        return posteriors;
    }
}
