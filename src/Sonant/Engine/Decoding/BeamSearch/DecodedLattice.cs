using Sonant.Features;
using Sonant.Hmm;
using Sonant.Lattices;

namespace Sonant.Decoding;

/// <summary>A lattice that still knows the phones and states of its links.</summary>
/// <param name="Graph">The lattice.</param>
/// <param name="Words">By <see cref="LatticeLink.TracebackIndex"/>. The link that ends the sentence has none.</param>
internal sealed record DecodedLattice(LatticeGraph Graph, IReadOnlyDictionary<int, DecodedWord> Words)
{
    // Occupancies below this cost time and change no estimate.
    private const double MinOccupancy = 1e-3;

    /// <summary>A lattice of one path, which has the whole score on its last link.</summary>
    public static DecodedLattice FromHypothesis(Hypothesis hypothesis, LinkWeights weights)
    {
        DecodedWord[] words = hypothesis.Words;
        int[] frames = [0, .. words.Select(word => word.End), words.Length > 0 ? words[^1].End : 0];
        double score = double.IsFinite(hypothesis.Score) ? hypothesis.Score : 0;
        LatticeLink[] links =
        [
            .. words.Select((word, i) => new LatticeLink(i, i + 1, word.IsPause ? null : word.Entry.Label, 0, 0) { TracebackIndex = i }),
            new(words.Length, words.Length + 1, null, score, 0) { TracebackIndex = -1 },
        ];
        return new DecodedLattice(
            new LatticeGraph([.. frames.Select(FrontEndSettings.SecondsAt)], links, weights),
            words.Index().ToDictionary(each => each.Index, each => each.Item));
    }

    /// <summary>With confidences.</summary>
    public Hypothesis BestPath()
    {
        (int[] path, var confidences) = (NBestSearch.EnumeratePaths(Graph).First(), new WordConfidences(Graph));
        return new Hypothesis(
            [.. path[..^1].Select(link => Words[Graph.Links[link].TracebackIndex] with { Confidence = confidences.ConfidenceOf(link) })],
            path.Sum(link => Graph.ScoreOf(Graph.Links[link])));
    }

    /// <summary>
    /// Each frame's state posteriors. A state counts at a frame only if the posterior of its phone there reaches
    /// <paramref name="minPhonePosterior"/> (Padmanabhan, Saon and Zweig 2000, section 4).
    /// </summary>
    public Occupancy[] Occupancies(double minPhonePosterior)
    {
        Dictionary<TimedPhone, double> phones = [];
        foreach ((LatticeLink link, double posterior) in Graph.Links.Zip(Graph.LinkPosteriors()))
        {
            foreach (TimedPhone phone in link.TracebackIndex >= 0 && posterior > MinOccupancy / 100 ? Words[link.TracebackIndex].Phones : [])
            {
                phones[phone] = phones.GetValueOrDefault(phone) + posterior;
            }
        }

        Dictionary<(int Frame, int Phone), double> phonePosteriors = [];
        Dictionary<(int Frame, int Phone, int State), double> statePosteriors = [];
        foreach ((TimedPhone phone, double posterior) in phones)
        {
            for (int position = 0; position < 3; position++)
            {
                for (int frame = phone[position].Start; frame < phone[position].End; frame++)
                {
                    (int, int, int) state = (frame, phone.Phone, phone[position].State);
                    statePosteriors[state] = statePosteriors.GetValueOrDefault(state) + posterior;
                    phonePosteriors[(frame, phone.Phone)] = phonePosteriors.GetValueOrDefault((frame, phone.Phone)) + posterior;
                }
            }
        }

        return
        [
            .. statePosteriors.Where(
                each => each.Value >= MinOccupancy && phonePosteriors[(each.Key.Frame, each.Key.Phone)] >= minPhonePosterior)
                .Select(each => new Occupancy(each.Key.Frame, each.Key.State, (float)each.Value)),
        ];
    }
}
