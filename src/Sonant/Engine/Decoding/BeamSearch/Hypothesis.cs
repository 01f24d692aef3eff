using Sonant.Hmm;

namespace Sonant.Decoding;

/// <summary>A tied state and its frames, from <paramref name="Start"/> up to <paramref name="End"/>. It may have none.</summary>
internal readonly record struct TimedState(int State, int Start, int End);

/// <summary>A phone that the search passed through, and how its frames fell to its states.</summary>
internal readonly record struct TimedPhone(int Phone, TimedState First, TimedState Second, TimedState Third)
{
    public int Start => First.Start;

    public int End => Third.End;

    /// <summary>The states that have frames.</summary>
    public IEnumerable<TimedState> StateSegments => new[] { First, Second, Third }.Where(visit => visit.End > visit.Start);

    public TimedState this[int position] => position switch { 0 => First, 1 => Second, _ => Third };
}

/// <summary>A recognised entry of the vocabulary.</summary>
internal sealed record DecodedWord(VocabularyEntry Entry, TimedPhone[] Phones)
{
    public int Start => Phones[0].Start;

    public int End => Phones[^1].End;

    public bool IsPause => Entry.Word < 0;

    public double? Confidence { get; init; }
}

/// <summary>The best word sequence that a search found, pauses included.</summary>
/// <param name="Words">In order.</param>
/// <param name="Score">Acoustic, weighted language model and penalties.</param>
internal sealed record Hypothesis(DecodedWord[] Words, double Score)
{
    public Occupancy[] Occupancies() =>
    [
        .. from word in Words
           from phone in word.Phones
           from visit in phone.StateSegments
           from frame in Enumerable.Range(visit.Start, visit.End - visit.Start)
           select new Occupancy(frame, visit.State, 1),
    ];
}
