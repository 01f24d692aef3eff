using Sonant.Features;
using Sonant.Hmm;
using Sonant.Lattices;

namespace Sonant.Decoding;

/// <summary>A word lattice together with the phone and state alignment of each link, as adaptation and training need.</summary>
/// <param name="Graph">The word lattice.</param>
/// <param name="Words">
/// Each link's aligned word, by <see cref="LatticeLink.TracebackIndex"/>. The link that ends the sentence has index -1 and no
/// word.
/// </param>
internal sealed record DecodedLattice(LatticeGraph Graph, IReadOnlyDictionary<int, DecodedWord> Words)
{
    // Occupancies below this cost time and change no estimate. Many links may add up to one, so they have a lower limit.
    private const double MinOccupancy = 1e-3;
    private const double MinLinkPosterior = MinOccupancy / 100;

    /// <summary>A lattice of one path, which has the whole score on its last link.</summary>
    public static DecodedLattice FromHypothesis(Hypothesis hypothesis, LinkWeights weights)
    {
        DecodedWord[] words = hypothesis.Words;
        var links = new LatticeLink[words.Length + 1];
        for (int i = 0; i < words.Length; i++)
        {
            string? label = words[i].IsPause ? null : words[i].Entry.Label;
            links[i] = new LatticeLink(i, i + 1, label, 0, 0) { TracebackIndex = i };
        }

        double score = double.IsFinite(hypothesis.Score) ? hypothesis.Score : 0;
        links[^1] = new LatticeLink(words.Length, words.Length + 1, null, score, 0) { TracebackIndex = -1 };

        int endFrame = words.Length > 0 ? words[^1].End : 0;
        int[] nodeFrames = [0, .. words.Select(word => word.End), endFrame];
        var graph = new LatticeGraph([.. nodeFrames.Select(FrontEndSettings.SecondsAt)], links, weights);
        return new DecodedLattice(graph, words.Index().ToDictionary(word => word.Index, word => word.Item));
    }

    /// <summary>
    /// Replaces each link's acoustic score by a weighted sum of it and of another model's scores of its phones.
    /// </summary>
    /// <param name="ownWeight">The factor on the link's own score.</param>
    /// <param name="otherWeight">The factor on the other model's scores.</param>
    /// <param name="scoreOf">The other model. It is asked once for each phone, in the order of their starts.</param>
    public DecodedLattice Rescore(double ownWeight, double otherWeight, Func<TimedPhone, double> scoreOf)
    {
        Dictionary<TimedPhone, double> phoneScores = Words.Values
            .SelectMany(word => word.Phones)
            .Distinct()
            .OrderBy(phone => phone.Start)
            .ToDictionary(phone => phone, scoreOf);
        Dictionary<int, double> wordScores =
            Words.ToDictionary(word => word.Key, word => word.Value.Phones.Sum(phone => phoneScores[phone]));

        LatticeLink Rescored(LatticeLink link)
        {
            double otherScore = wordScores.GetValueOrDefault(link.TracebackIndex);
            return link with { Acoustic = (ownWeight * link.Acoustic) + (otherWeight * otherScore) };
        }

        return this with { Graph = Graph with { Links = Array.ConvertAll(Graph.Links, Rescored) } };
    }

    /// <summary>The lattice's best path, with a confidence for each word.</summary>
    public Hypothesis BestPath()
    {
        int[] path = NBestSearch.EnumeratePaths(Graph).First();
        var confidences = new WordConfidences(Graph);
        DecodedWord WordOf(int link) =>
            Words[Graph.Links[link].TracebackIndex] with { Confidence = confidences.ConfidenceOf(link) };

        // The last link ends the sentence, and has no word.
        return new Hypothesis([.. path[..^1].Select(WordOf)], path.Sum(link => Graph.ScoreOf(Graph.Links[link])));
    }

    /// <summary>
    /// Each frame's state posteriors. A state counts at a frame only if the posterior of its phone there reaches
    /// <paramref name="minPhonePosterior"/> (Padmanabhan, Saon and Zweig 2000, section 4).
    /// </summary>
    public Occupancy[] Occupancies(double minPhonePosterior)
    {
        Dictionary<(int Frame, int Phone), double> phonePosteriors = [];
        Dictionary<(int Frame, int Phone, int State), double> statePosteriors = [];
        foreach ((TimedPhone phone, double posterior) in TimedPhonePosteriors())
        {
            for (int position = 0; position < PackedHmm.MaxStateCount; position++)
            {
                (int state, int start, int end) = phone[position];
                for (int frame = start; frame < end; frame++)
                {
                    AddPosterior(statePosteriors, (frame, phone.Phone, state), posterior);
                    AddPosterior(phonePosteriors, (frame, phone.Phone), posterior);
                }
            }
        }

        List<Occupancy> occupancies = [];
        foreach (((int frame, int phone, int state), double posterior) in statePosteriors)
        {
            if (posterior >= MinOccupancy && phonePosteriors[(frame, phone)] >= minPhonePosterior)
            {
                occupancies.Add(new Occupancy(frame, state, (float)posterior));
            }
        }

        return [.. occupancies];
    }

    private static void AddPosterior<TKey>(Dictionary<TKey, double> sums, TKey key, double posterior)
        where TKey : notnull => sums[key] = sums.GetValueOrDefault(key) + posterior;

    // Many links share a phone with the same state alignment, so their posteriors are summed before any frame is visited.
    private Dictionary<TimedPhone, double> TimedPhonePosteriors()
    {
        Dictionary<TimedPhone, double> posteriors = [];
        foreach ((LatticeLink link, double posterior) in Graph.Links.Zip(Graph.LinkPosteriors()))
        {
            if (link.TracebackIndex >= 0 && posterior > MinLinkPosterior)
            {
                foreach (TimedPhone phone in Words[link.TracebackIndex].Phones)
                {
                    AddPosterior(posteriors, phone, posterior);
                }
            }
        }

        return posteriors;
    }
}
