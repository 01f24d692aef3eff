using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A phone of an <see cref="Alignment"/>.</summary>
/// <param name="Phone">The phone's number in the model.</param>
/// <param name="Word">The index of its word in the transcript, or -1 if it is in none, as a pause is.</param>
/// <param name="Start">Its first frame.</param>
/// <param name="End">The frame after its last.</param>
internal readonly record struct AlignedPhone(int Phone, int Word, int Start, int End);

/// <summary>
/// A state-level alignment of an utterance, by phone and position within the phone. It names no tied states, so it stays valid
/// when the context tree is rebuilt.
/// </summary>
/// <param name="Phones">The phones in order, covering every frame.</param>
/// <param name="StateEnds">The frame after the last of each position of each phone, phone by phone.</param>
internal sealed record Alignment(AlignedPhone[] Phones, int[] StateEnds)
{
    public int StatesPerPhone => StateEnds.Length / Phones.Length;

    /// <summary>Divides each phone equally among its states. A state of a short phone may get no frames.</summary>
    public static Alignment WithEqualStateDurations(AlignedPhone[] phones, int statesPerPhone)
    {
        var stateEnds = new int[phones.Length * statesPerPhone];
        for (int index = 0; index < phones.Length; index++)
        {
            int duration = phones[index].End - phones[index].Start;
            for (int position = 0; position < statesPerPhone; position++)
            {
                // duration × (position + 1) / statesPerPhone, rounded to the nearest frame.
                int offset = ((2 * duration * (position + 1)) + statesPerPhone) / (2 * statesPerPhone);
                stateEnds[(index * statesPerPhone) + position] = phones[index].Start + offset;
            }
        }

        return new Alignment(phones, stateEnds);
    }

    /// <summary>The <see cref="Neighbour"/> on each side of the phone at <paramref name="index"/>.</summary>
    public (int Left, int Right) ContextOf(int index)
    {
        int NeighbourAt(int other) => other >= 0 && other < Phones.Length
            ? Neighbour.Of(Phones[other].Phone, inOtherWord: Phones[other].Word != Phones[index].Word)
            : Neighbour.Pause;

        return (NeighbourAt(index - 1), NeighbourAt(index + 1));
    }

    /// <summary>The frames of one position of the phone at <paramref name="index"/>. The end is exclusive.</summary>
    public (int Start, int End) FramesOf(int index, int position)
    {
        int segment = (index * StatesPerPhone) + position;
        return (segment > 0 ? StateEnds[segment - 1] : 0, StateEnds[segment]);
    }

    /// <summary>Each frame's tied state under <paramref name="tree"/>, with weight 1.</summary>
    public Occupancy[] Occupancies(ContextTree tree)
    {
        StructList<Occupancy> occupancies = new(StateEnds[^1]);
        AddOccupancies(tree, firstFrame: 0, occupancies, exitCounts: []);
        return occupancies.Span.ToArray();
    }

    /// <summary>The tied state and the frames of each position of each phone, in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TimedState[] StateSegments(ContextTree tree)
    {
        var segments = new TimedState[StateEnds.Length];
        int segment = 0;
        int start = 0;
        for (int index = 0; index < Phones.Length; index++)
        {
            (int left, int right) = ContextOf(index);
            for (int position = 0; position < tree.StatesPerPhone; position++)
            {
                int end = StateEnds[segment];
                segments[segment++] = new TimedState(tree.StateOf(left, Phones[index].Phone, right, position), start, end);
                start = end;
            }
        }

        return segments;
    }

    /// <summary>
    /// Appends each frame's tied state, with frames numbered from <paramref name="firstFrame"/>. Unless
    /// <paramref name="exitCounts"/> is empty, it counts the times that each tied state is left.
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
