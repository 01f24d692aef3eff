using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A recognised entry and its frames, from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
internal readonly record struct DecodedWord(int Entry, int Start, int End);

/// <summary>The words that paths have finished, each pointing to the one before. A path holds the index of its latest.</summary>
internal sealed class WordHistory
{
    /// <summary>What a path holds before its first word.</summary>
    public const int None = -1;

    private readonly Growable<WordEnd> ends = new();
    private readonly Growable<int> renumbered = new();

    public int Count => ends.Count;

    public void Clear() => ends.Clear();

    public int Add(int entry, int previous, int endFrame) => ends.Add(new WordEnd(entry, previous, endFrame));

    public DecodedWord[] PathTo(int last)
    {
        List<DecodedWord> words = [];
        for (int index = last; index != None; index = ends[index].Previous)
        {
            WordEnd end = ends[index];
            words.Add(new DecodedWord(end.Entry, end.Previous == None ? 0 : ends[end.Previous].Frame, end.Frame));
        }

        words.Reverse();
        return [.. words];
    }

    /// <summary>Forgets the words that no path in <paramref name="held"/> leads back to, and renumbers those paths.</summary>
    public void Compact(Span<int> held)
    {
        renumbered.Clear();
        Span<int> numbers = renumbered.Extend(ends.Count);
        numbers.Fill(None);
        foreach (int path in held)
        {
            for (int index = path; index != None && numbers[index] == None; index = ends[index].Previous)
            {
                numbers[index] = 0;
            }
        }

        int kept = 0;
        for (int index = 0; index < numbers.Length; index++)
        {
            if (numbers[index] != None)
            {
                WordEnd end = ends[index];
                ends[kept] = end with { Previous = end.Previous == None ? None : numbers[end.Previous] };
                numbers[index] = kept++;
            }
        }

        ends.Truncate(kept);
        foreach (ref int path in held)
        {
            path = path == None ? None : numbers[path];
        }
    }

    private readonly record struct WordEnd(int Entry, int Previous, int Frame);
}
