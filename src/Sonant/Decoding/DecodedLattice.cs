using Sonant.Acoustics;
using Sonant.Features;
using Sonant.Lattices;

namespace Sonant.Decoding;

/// <summary>A lattice that still knows the phones and states of its links.</summary>
/// <param name="Graph">The lattice.</param>
/// <param name="Words">By <see cref="LatticeLink.Source"/>. The link that ends the sentence has none.</param>
internal sealed record DecodedLattice(LinkGraph Graph, IReadOnlyDictionary<int, DecodedWord> Words)
{
    // Occupancies below this cost time and change no estimate.
    private const double Negligible = 1e-3;

    /// <summary>A lattice of one path, which has the whole score on its last link.</summary>
    public static DecodedLattice Of(Hypothesis hypothesis, LinkWeights weights)
    {
        DecodedWord[] words = hypothesis.Words;
        int[] frames = [0, .. words.Select(word => word.End), words.Length > 0 ? words[^1].End : 0];
        double score = double.IsFinite(hypothesis.Score) ? hypothesis.Score : 0;
        LatticeLink[] links =
        [
            .. words.Select((word, i) => new LatticeLink(i, i + 1, word.IsPause ? null : word.Entry.Label, 0, 0) { Source = i }),
            new(words.Length, words.Length + 1, null, score, 0) { Source = -1 },
        ];
        return new DecodedLattice(
            new LinkGraph([.. frames.Select(FrontEndSettings.SecondsAt)], links, weights),
            words.Index().ToDictionary(each => each.Index, each => each.Item));
    }

    /// <summary>With confidences.</summary>
    public Hypothesis BestPath()
    {
        (int[] path, var confidences) = (PathRanking.Best(Graph).First(), new WordConfidences(Graph));
        return new Hypothesis(
            [.. path[..^1].Select(link => Words[Graph.Links[link].Source] with { Confidence = confidences.Of(link) })],
            path.Sum(link => Graph.ScoreOf(Graph.Links[link])));
    }

    /// <summary>
    /// Each frame's state posteriors. A state counts at a frame only if the posterior of its phone there reaches
    /// <paramref name="threshold"/> (Padmanabhan, Saon and Zweig 2000, section 4).
    /// </summary>
    public Occupancy[] Occupancies(double threshold)
    {
        Dictionary<TimedPhone, double> phones = [];
        foreach ((LatticeLink link, double posterior) in Graph.Links.Zip(Graph.Posteriors()))
        {
            foreach (TimedPhone phone in link.Source >= 0 && posterior > Negligible / 100 ? Words[link.Source].Phones : [])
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
                each => each.Value >= Negligible && phonePosteriors[(each.Key.Frame, each.Key.Phone)] >= threshold)
                .Select(each => new Occupancy(each.Key.Frame, each.Key.State, (float)each.Value)),
        ];
    }
}
