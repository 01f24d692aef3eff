using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A phone's frames, from <paramref name="Start"/> up to <paramref name="End"/>. Its word is -1 for a pause.</summary>
internal readonly record struct AlignedPhone(int Phone, int Word, int Start, int End);

/// <summary>
/// One path through an utterance, by phone and position. It names no tied states, so it outlives the tree that made it.
/// </summary>
/// <param name="Phones">In order, covering every frame.</param>
/// <param name="StateEnds">For each phone and then each position, the frame at which that state ends.</param>
internal sealed record Alignment(AlignedPhone[] Phones, int[] StateEnds)
{
    public int StatesPerPhone => StateEnds.Length / Phones.Length;

    /// <summary>Divides each phone equally among its states. A state of a short phone may get no frames.</summary>
    public static Alignment WithEqualStateDurations(AlignedPhone[] phones, int statesPerPhone) => new(phones,
    [
        .. phones.SelectMany(phone => Enumerable.Range(1, statesPerPhone)
            .Select(position =>
                phone.Start + (((2 * (phone.End - phone.Start) * position) + statesPerPhone) / (2 * statesPerPhone)))),
    ]);

    /// <summary>The <see cref="Neighbour"/> on each side of a phone.</summary>
    public (int Left, int Right) ContextOf(int index)
    {
        int At(int other) => other >= 0 && other < Phones.Length
            ? Neighbour.Of(Phones[other].Phone, Phones[other].Word != Phones[index].Word)
            : Neighbour.Pause;
        return (At(index - 1), At(index + 1));
    }

    public (int Start, int End) FramesOf(int index, int position)
    {
        int state = (index * StatesPerPhone) + position;
        return (state > 0 ? StateEnds[state - 1] : 0, StateEnds[state]);
    }

    public Occupancy[] Occupancies(ContextTree tree)
    {
        StructList<Occupancy> occupancies = new(StateEnds[^1]);
        AddOccupancies(tree, 0, occupancies, []);
        return occupancies.Span.ToArray();
    }

    /// <summary>Each position of each phone in turn, as a tied state and its frames.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TimedState[] StateSegments(ContextTree tree)
    {
        var visits = new TimedState[StateEnds.Length];
        for (int index = 0, state = 0, start = 0; index < Phones.Length; index++)
        {
            (int left, int right) = ContextOf(index);
            for (int position = 0; position < tree.StatesPerPhone; position++, start = StateEnds[state++])
            {
                visits[state] = new TimedState(tree.StateOf(left, Phones[index].Phone, right, position), start, StateEnds[state]);
            }
        }

        return visits;
    }

    /// <summary>
    /// Adds each frame's tied state, with frames numbered from <paramref name="firstFrame"/>, and counts exits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddOccupancies(ContextTree tree, int firstFrame, StructList<Occupancy> occupancies, Span<double> exitCounts)
    {
        foreach ((int state, int start, int end) in StateSegments(tree))
        {
            for (int frame = start; frame < end; frame++)
            {
                occupancies.Add(new Occupancy(firstFrame + frame, state, 1));
            }

            if (end > start && !exitCounts.IsEmpty)
            {
                exitCounts[state]++;
            }
        }
    }
}
