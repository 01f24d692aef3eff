using Sonant.Hmm;

namespace Sonant.Decoding;

/// <summary>A tied state and its frames, from <paramref name="Start"/> up to <paramref name="End"/>. It may have none.</summary>
internal readonly record struct TimedState(int State, int Start, int End);

/// <summary>A phone on a path of the search, with its state alignment. States that its HMM lacks have no frames.</summary>
internal readonly record struct TimedPhone(int Phone, TimedState First, TimedState Second, TimedState Third)
{
    /// <summary>The phone's first frame.</summary>
    public int Start => First.Start;

    /// <summary>The frame after the phone's last.</summary>
    public int End => Third.End;

    /// <summary>The states that have frames.</summary>
    public IEnumerable<TimedState> StateSegments => new[] { First, Second, Third }.Where(segment => segment.End > segment.Start);

    public TimedState this[int position] => position switch { 0 => First, 1 => Second, _ => Third };
}

/// <summary>A recognised word or pause: an entry of the vocabulary, with the alignment of its phones.</summary>
internal sealed record DecodedWord(VocabularyEntry Entry, TimedPhone[] Phones)
{
    /// <summary>The word's first frame.</summary>
    public int Start => Phones[0].Start;

    /// <summary>The frame after the word's last.</summary>
    public int End => Phones[^1].End;

    public bool IsPause => Entry.IsPause;

    /// <summary>The word's confidence from lattice posteriors, or null if no lattice was made.</summary>
    public double? Confidence { get; init; }
}

/// <summary>The best word sequence that a search found.</summary>
/// <param name="Words">The words in order, pauses included.</param>
/// <param name="Score">The path's natural-log score: acoustic, plus weighted language model, minus penalties.</param>
internal sealed record Hypothesis(DecodedWord[] Words, double Score)
{
    /// <summary>Each frame's tied state, with weight 1.</summary>
    public Occupancy[] Occupancies() =>
    [
        .. from word in Words
           from phone in word.Phones
           from segment in phone.StateSegments
           from frame in Enumerable.Range(segment.Start, segment.End - segment.Start)
           select new Occupancy(frame, segment.State, 1),
    ];
}
