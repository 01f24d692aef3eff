namespace Sonant.Aligning;

/// <summary>Words that follow each other in both what was heard and the text, by the places of the first.</summary>
internal readonly record struct Run(int Heard, int Written, int Length);

/// <summary>Matches what was recognised in a recording with its transcript.</summary>
internal static class Anchors
{
    // Of a phrase that the text has more often, only the places nearest to where it is expected are tried.
    private const int MostPlaces = 64;

    /// <summary>
    /// The longest chain of words that match in order, each with both its neighbours (by Hunt and Szymanski's method, 1977).
    /// A negative number matches nothing.
    /// </summary>
    public static List<Run> Match(IReadOnlyList<int> heard, IReadOnlyList<int> written)
    {
        static IEnumerable<((int, int, int) Phrase, int Place)> Phrases(IReadOnlyList<int> words) =>
            from i in Enumerable.Range(1, Math.Max(0, words.Count - 2))
            where words[i - 1] >= 0 && words[i] >= 0 && words[i + 1] >= 0
            select ((words[i - 1], words[i], words[i + 1]), i);
        Dictionary<(int, int, int), int[]> placesOf =
            Phrases(written).GroupBy(each => each.Phrase, each => each.Place).ToDictionary(all => all.Key, all => all.ToArray());

        // For each length, the chain that ends earliest in the text.
        (List<int> ends, List<Link> chains) = ([], []);
        foreach (((int, int, int) phrase, int place) in Phrases(heard))
        {
            int[] places = placesOf.GetValueOrDefault(phrase, []);
            int expected = Insertion(Array.BinarySearch(places, (int)((long)place * written.Count / heard.Count)));
            int first = Math.Clamp(expected - (MostPlaces / 2), 0, Math.Max(0, places.Length - MostPlaces));
            for (int i = Math.Min(places.Length, first + MostPlaces) - 1; i >= first; i--)
            {
                if (ends.BinarySearch(places[i]) is < 0 and var missing && ~missing is var length)
                {
                    var link = new Link(place, places[i], length > 0 ? chains[length - 1] : null);
                    if (length == ends.Count)
                    {
                        ends.Add(0);
                        chains.Add(link);
                    }

                    (ends[length], chains[length]) = (places[i], link);
                }
            }
        }

        return RunsOf(chains.LastOrDefault());
    }

    private static int Insertion(int found) => found < 0 ? ~found : found;

    private static List<Run> RunsOf(Link? last)
    {
        List<Run> runs = [];
        for (Link? link = last; link is not null; link = link.Before)
        {
            if (runs is [.., var run] && (run.Heard - 1, run.Written - 1) == (link.Heard, link.Written))
            {
                runs[^1] = new Run(link.Heard, link.Written, run.Length + 1);
            }
            else
            {
                runs.Add(new Run(link.Heard, link.Written, 1));
            }
        }

        runs.Reverse();
        return runs;
    }

    private sealed class Link(int heard, int written, Link? before)
    {
        public int Heard => heard;

        public int Written => written;

        public Link? Before => before;
    }
}
