using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Discovery;

/// <summary>
/// Draws all the boundaries, units and states of an utterance at once from their posterior under a <see cref="UnitLoop"/>, by
/// forward filtering and backward sampling. Rows of states are laid out as that class describes. Not thread-safe.
/// </summary>
internal sealed class UnitTrellis(UnitLoop loop)
{
    // The floor of a unit's log exit score, relative to the best at its frame.
    private const float MinLogExitScore = -40;

    private readonly int paddedUnitCount = loop.PaddedUnitCount;
    private readonly int rowLength = UnitHmm.StateCount * loop.PaddedUnitCount;

    // The column at which the last states of the units begin.
    private readonly int lastStateOffset = (UnitHmm.StateCount - 1) * loop.PaddedUnitCount;

    private readonly IBlockScorer scorer = loop.Scorer.CreateBlockScorer();
    private readonly Panel blockScores = new(loop.Scorer.StateCount);

    // One row of states for each frame. A row first holds emission scores, and then log alphas relative to the row's best.
    private readonly Matrix logAlphas = new(0, 0);

    // Two rows of states, with the log scores of reaching each state by its self-loop, and from another state.
    private readonly float[] incomingScores = new float[2 * UnitHmm.StateCount * loop.PaddedUnitCount];

    // The log-sum of those two rows.
    private readonly float[] incomingTotals = new float[UnitHmm.StateCount * loop.PaddedUnitCount];

    // A log score for each unit that may end at a frame. The one extra element is for the choice that none does.
    private readonly float[] choiceScores = new float[loop.PaddedUnitCount + 1];

    public Alignment SampleAlignment(MatrixView features, SegmentationCues cues, Random random)
    {
        logAlphas.Reshape(features.RowCount, rowLength);
        for (int blockStart = 0; blockStart < features.RowCount; blockStart += Panel.Width)
        {
            int blockLength = Math.Min(Panel.Width, features.RowCount - blockStart);
            ScoreEmissions(features.RowRange(blockStart, blockLength), logAlphas.RowRange(blockStart, blockLength));
            for (int frame = blockStart; frame < blockStart + blockLength; frame++)
            {
                ForwardStep(frame, cues);
            }
        }

        return SampleBackwards(cues.BoundaryLogOdds, random);
    }

    // Writes a row of emission scores for each frame of one block.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScoreEmissions(MatrixView frames, Span<float> rows)
    {
        scorer.Load(frames);
        scorer.Score(loop.ActiveStates, blockScores);
        rows.Fill(UnitLoop.LogZero);
        for (int i = 0; i < loop.ActiveStates.Length; i++)
        {
            ReadOnlySpan<float> stateScores = blockScores[loop.ActiveStates[i]][..frames.RowCount];
            for (int frame = 0, offset = loop.StateColumns[i]; frame < stateScores.Length; frame++, offset += rowLength)
            {
                rows[offset] = stateScores[frame];
            }
        }
    }

    // Turns a frame's row from emission scores into log alphas.
    private void ForwardStep(int frame, SegmentationCues cues)
    {
        if (frame == 0)
        {
            Array.Fill(incomingTotals, UnitLoop.LogZero);
            loop.LogInitial.CopyTo(incomingTotals, 0);
        }
        else
        {
            // A first state is entered from the end of any unit, and a later state from the state before it.
            ReadOnlySpan<float> previous = logAlphas[frame - 1];
            Span<float> bySelfLoop = incomingScores.AsSpan(0, rowLength);
            Span<float> intoFirstStates = incomingScores.AsSpan(rowLength, paddedUnitCount);
            Span<float> intoLaterStates = incomingScores.AsSpan(rowLength + paddedUnitCount);
            TensorPrimitives.Add(previous, loop.LogLoop, bySelfLoop);
            TensorPrimitives.Add(previous[..lastStateOffset], loop.LogExit.AsSpan(0, lastStateOffset), intoLaterStates);
            ComputeEntryScores(frame, cues.BoundaryLogOdds[frame], intoFirstStates);
            LogDomain.LogSumExpColumns(incomingScores, incomingTotals);
        }

        Span<float> row = logAlphas[frame];
        TensorPrimitives.Add(row, incomingTotals, row);
        if (cues.IsQuiet[frame])
        {
            for (int position = 0; position < UnitHmm.StateCount; position++)
            {
                row[(position * paddedUnitCount) + PhoneSet.Silence] += SegmentationCues.SilenceBonus;
            }
        }

        TensorPrimitives.Subtract(row, TensorPrimitives.Max(row), row);
    }

    // Computes the log score of starting each unit at this frame, summed over the units that may end before it.
    private void ComputeEntryScores(int frame, float boundaryLogOdds, Span<float> entryScores)
    {
        if (boundaryLogOdds <= BoundaryPrior.ForbiddenLogOdds)
        {
            entryScores.Fill(UnitLoop.LogZero);
            return;
        }

        // The sum is taken over probabilities, where it is one matrix product.
        Span<float> exits = ExitScores(frame - 1);
        float maxExitScore = LogDomain.ExpRelativeToMax(exits, 1, MinLogExitScore);
        MatrixProduct.Multiply(new MatrixView(exits, 1, paddedUnitCount, paddedUnitCount), loop.Transitions.View, entryScores);
        LogDomain.Log(entryScores);
        TensorPrimitives.Add(entryScores, maxExitScore + boundaryLogOdds, entryScores);
    }

    // Returns the log score of leaving each unit after this frame. The result is the front of choiceScores.
    private Span<float> ExitScores(int frame)
    {
        TensorPrimitives.Add(logAlphas[frame][lastStateOffset..], loop.LogExit.AsSpan(lastStateOffset), choiceScores);
        return choiceScores.AsSpan(0, paddedUnitCount);
    }

    // Draws the last unit, and then the state of each earlier frame given the state of the frame after it.
    private Alignment SampleBackwards(float[] boundaryLogOdds, Random random)
    {
        int frameCount = logAlphas.RowCount;
        int unit = random.SampleIndexFromLogs(ExitScores(frameCount - 1));
        int position = UnitHmm.StateCount - 1;
        int segmentEnd = frameCount;
        List<AlignedPhone> segments = [];
        List<int> stateEnds = [frameCount];
        for (int frame = frameCount - 1; frame > 0; frame--)
        {
            int column = (position * paddedUnitCount) + unit;
            float selfLoopScore = logAlphas[frame - 1, column] + loop.LogLoop[column];
            if (position > 0)
            {
                int columnBefore = column - paddedUnitCount;
                float stateBeforeScore = logAlphas[frame - 1, columnBefore] + loop.LogExit[columnBefore];
                if (random.SampleBernoulli(stateBeforeScore - selfLoopScore))
                {
                    stateEnds.Add(frame);
                    position--;
                }
            }
            else if (SamplePrecedingUnit(frame, unit, selfLoopScore, boundaryLogOdds[frame], random) is int precedingUnit)
            {
                segments.Add(new AlignedPhone(unit, Word: -1, frame, segmentEnd));
                stateEnds.Add(frame);
                unit = precedingUnit;
                position = UnitHmm.StateCount - 1;
                segmentEnd = frame;
            }
        }

        segments.Add(new AlignedPhone(unit, Word: -1, 0, segmentEnd));
        segments.Reverse();
        stateEnds.Reverse();
        return new Alignment([.. segments], [.. stateEnds]);
    }

    // For a frame in a unit's first state, draws the unit that ends just before it. Returns null if the frame before is in the
    // same state, so that there is no boundary.
    private int? SamplePrecedingUnit(int frame, int unit, float selfLoopScore, float boundaryLogOdds, Random random)
    {
        if (boundaryLogOdds <= BoundaryPrior.ForbiddenLogOdds)
        {
            return null;
        }

        Span<float> exits = ExitScores(frame - 1);
        TensorPrimitives.Add(exits, loop.LogTransitionsTransposed[unit], exits);

        // Subtracting the boundary's log-odds from this one choice is the same as adding them to all the others.
        int noBoundary = paddedUnitCount;
        choiceScores[noBoundary] = selfLoopScore - boundaryLogOdds;
        int choice = random.SampleIndexFromLogs(choiceScores);
        return choice < noBoundary ? choice : null;
    }
}
