using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// The sequence margin of a monophone HMM (Sha and Saul 2006, eq. 14), by forward-backward over every path. A rival is wrong at
/// the frames where its phone is. A path starts in the first state of any phone, and ends in the last state of any.
/// </summary>
internal sealed class SequenceMarginLoss : IMarginLoss
{
    // Floors that keep the products of the recursions clear of denormal numbers.
    private const float MinLogEmission = -25, MinProbability = 1e-14f;

    private readonly SequenceMargin margin;
    private readonly PhoneTransitions transitions;
    private readonly TransitionRecursion transitionStep;
    private readonly int statesPerPhone, paddedLabelCount;
    private readonly int[] columns;

    // A state's column is its position × width + its label.
    private readonly float[] logLoops, logExits, loops, exits, entering, backward, arriving;
    private readonly Matrix emissions = new(0, 0), forward = new(0, 0), normalizers = new(0, 0);

    public SequenceMarginLoss(HmmSet hmms, Matrix bigram, SequenceMargin margin)
    {
        (this.margin, transitions, statesPerPhone) = (margin, new PhoneTransitions(bigram), hmms.StatesPerPhone);
        (transitionStep, paddedLabelCount) = (new TransitionRecursion(transitions, margin.Scale), transitions.Scores.ColumnCount);
        columns = [.. Enumerable.Range(0, bigram.RowCount * statesPerPhone).Select(@class => (@class % statesPerPhone * paddedLabelCount) + (@class / statesPerPhone))];
        float[] Row() => new float[statesPerPhone * paddedLabelCount];
        (logLoops, logExits, loops, exits, entering, backward, arriving) =
            (Row(), Row(), Row(), Row(), new float[paddedLabelCount], Row(), Row());
        foreach ((int @class, int column) in columns.Index())
        {
            int state = hmms.Tree.StateOf(
                Neighbour.Pause, PhoneLabels.PhoneOf(@class / statesPerPhone), Neighbour.Pause, @class % statesPerPhone);
            (logLoops[column], logExits[column]) = (hmms.LogLoop[state], hmms.LogExit[state]);
            (loops[column], exits[column]) =
                (MathF.Exp(margin.Scale * logLoops[column]), MathF.Exp(margin.Scale * logExits[column]));
        }
    }

    public double Evaluate(
        MarginExample example, EllipsoidScores scores, ReadOnlySpan<float> weights, Gradients gradients, Span<double> weightGradients)
    {
        transitions.LoadWeights(weights);
        transitionStep.Begin(scores.FrameCount);

        // How far the target ellipsoids fall short of their mixtures.
        double shortfall = 0;
        for (int frame = 0; frame < example.TargetEllipsoids?.Length; frame++)
        {
            shortfall -= scores[frame, example.TargetEllipsoids[frame]];
        }

        emissions.Reshape(scores.FrameCount, loops.Length).Values.Fill(PhoneTransitions.ImpossibleScore);
        scores.ComputeClassScores(emissions, columns);
        for (int frame = 0; frame < example.TargetEllipsoids?.Length; frame++)
        {
            shortfall += emissions[frame, columns[example.Classes[frame]]];
        }

        margin.SubtractFromReference(emissions, example.Segments, paddedLabelCount);
        double right = margin.Scale * ReferencePathScore(example);
        (double loss, float growth) = SequenceMargin.Hinge(Forward(), right, right - (margin.Scale * shortfall));
        if (growth > 0)
        {
            Backward(example, scores, growth, gradients);
            transitionStep.AddGradients(growth * margin.Scale, weightGradients);
            transitions.AddPathGradients(example.Segments, -growth * margin.Scale, weightGradients);
        }

        return loss;
    }

    private double ReferencePathScore(MarginExample example)
    {
        double score = transitions.ScoreOf(example.Segments);
        foreach (LabelledSegment segment in example.Segments)
        {
            for (int frame = segment.Start; frame < segment.End; frame++)
            {
                int column = columns[example.Classes[frame]];
                bool stays = frame + 1 < segment.End && example.Classes[frame + 1] == example.Classes[frame];
                score += emissions[frame, column] + (stays ? logLoops : logExits)[column];
            }
        }

        return score;
    }

    // Returns the log-sum of all paths. Each frame's forward odds are divided by their sum, which is kept in the norms.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Forward()
    {
        int frames = emissions.RowCount, last = (statesPerPhone - 1) * paddedLabelCount;
        forward.Reshape(frames, loops.Length);
        normalizers.Reshape(frames, 1);
        Array.Fill(entering, 1);
        double total = 0;
        for (int frame = 0; frame < frames; frame++)
        {
            Span<float> emitted = emissions[frame], now = forward[frame];
            total += margin.Scale * LogDomain.ExpRelativeToMax(emitted, margin.Scale, MinLogEmission);
            now.Clear();
            entering.AsSpan(0, transitions.LabelCount).CopyTo(now);
            if (frame > 0)
            {
                TensorPrimitives.Multiply(forward[frame - 1][..last], exits.AsSpan(0, last), now[paddedLabelCount..]);
                TensorPrimitives.MultiplyAdd(forward[frame - 1], loops, now, now);
            }

            TensorPrimitives.Multiply(now, emitted, now);
            total += Math.Log(normalizers[frame, 0] = TensorPrimitives.Sum(now));
            TensorPrimitives.Multiply(now, 1 / normalizers[frame, 0], now);
            TensorPrimitives.Add(now, MinProbability, now);
            TensorPrimitives.Multiply(now[last..], exits.AsSpan(last), transitionStep.ExitAlphas[frame]);
            transitionStep.Forward(frame, entering);
        }

        return total + Math.Log(TensorPrimitives.Sum(transitionStep.ExitAlphas[frames - 1]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(MarginExample example, EllipsoidScores componentPosteriors, float posteriorScale, Gradients gradients)
    {
        int frames = emissions.RowCount, last = (statesPerPhone - 1) * paddedLabelCount;
        Array.Clear(backward);
        TensorPrimitives.Multiply(exits.AsSpan(last), 1 / TensorPrimitives.Sum(transitionStep.ExitAlphas[frames - 1]), backward.AsSpan(last));
        for (int frame = frames - 1; frame >= 0; frame--)
        {
            Span<float> posteriors = forward[frame];
            TensorPrimitives.Multiply(posteriors, backward, posteriors);
            AddFrameGradients(example, frame, posteriors, posteriorScale, componentPosteriors, gradients);
            if (frame > 0)
            {
                TensorPrimitives.Multiply(backward, emissions[frame], arriving);
                TensorPrimitives.Multiply(arriving, 1 / normalizers[frame, 0], arriving);
                TensorPrimitives.Add(arriving, MinProbability, arriving);
                arriving.AsSpan(0, paddedLabelCount).CopyTo(transitionStep.EntryBetas[frame - 1]);
                arriving.AsSpan(paddedLabelCount).CopyTo(backward);
                transitionStep.Backward(frame - 1, backward.AsSpan(last));
                TensorPrimitives.Multiply(backward, exits, backward);
                TensorPrimitives.MultiplyAdd(arriving, loops, backward, backward);
            }
        }
    }

    // The rivals' posteriors are those of all paths, grown, less the right path's part in them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFrameGradients(
        MarginExample example, int frame, Span<float> posteriors, float posteriorScale, EllipsoidScores componentPosteriors, Gradients gradients)
    {
        posteriors[columns[example.Classes[frame]]] -= example.TargetEllipsoids is null ? 1 : 1 - (1 / posteriorScale);
        for (int @class = 0; @class < columns.Length; @class++)
        {
            gradients.AddForClass(componentPosteriors, frame, @class, posteriorScale * margin.Scale * posteriors[columns[@class]]);
        }

        if (example.TargetEllipsoids is not null)
        {
            gradients.Add(frame, example.TargetEllipsoids[frame], -margin.Scale);
        }
    }
}
