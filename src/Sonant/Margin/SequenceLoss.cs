using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Margin;

/// <summary>
/// The sequence margin of a monophone HMM (Sha and Saul 2006, eq. 14), by forward-backward over every path. A rival is wrong at
/// the frames where its phone is. A path starts in the first state of any phone, and ends in the last state of any.
/// </summary>
internal sealed class SequenceLoss : IMarginLoss
{
    // Floors that keep the products of the recursions clear of denormal numbers.
    private const float LeastLogEmission = -25, LeastOdds = 1e-14f;

    private readonly SequenceMargin margin;
    private readonly PhoneTransitions transitions;
    private readonly TransitionOdds odds;
    private readonly int length, width;
    private readonly int[] columns;

    // A state's column is its position × width + its label.
    private readonly float[] logLoops, logExits, loops, exits, entering, backward, arriving;
    private readonly Matrix emissions = new(0, 0), forward = new(0, 0), norms = new(0, 0);

    public SequenceLoss(HmmSet hmms, Matrix bigram, SequenceMargin margin)
    {
        (this.margin, transitions, length) = (margin, new PhoneTransitions(bigram), hmms.StatesPerPhone);
        (odds, width) = (new TransitionOdds(transitions, margin.Scale), transitions.Scores.Columns);
        columns = [.. Enumerable.Range(0, bigram.Rows * length).Select(@class => (@class % length * width) + (@class / length))];
        float[] Row() => new float[length * width];
        (logLoops, logExits, loops, exits, entering, backward, arriving) =
            (Row(), Row(), Row(), Row(), new float[width], Row(), Row());
        foreach ((int @class, int column) in columns.Index())
        {
            int state = hmms.Tree.StateOf(
                Neighbour.Pause, PhoneLabels.PhoneOf(@class / length), Neighbour.Pause, @class % length);
            (logLoops[column], logExits[column]) = (hmms.LogLoop[state], hmms.LogExit[state]);
            (loops[column], exits[column]) =
                (MathF.Exp(margin.Scale * logLoops[column]), MathF.Exp(margin.Scale * logExits[column]));
        }
    }

    public double Evaluate(
        Example example, EllipsoidScores scores, ReadOnlySpan<float> weights, Slopes slopes, Span<double> weightSlopes)
    {
        transitions.Load(weights);
        odds.Begin(scores.Frames);

        // How far the target ellipsoids fall short of their mixtures.
        double shortfall = 0;
        for (int frame = 0; frame < example.Targets?.Length; frame++)
        {
            shortfall -= scores[frame, example.Targets[frame]];
        }

        emissions.Reshape(scores.Frames, loops.Length).Values.Fill(PhoneTransitions.Never);
        scores.Mix(emissions, columns);
        for (int frame = 0; frame < example.Targets?.Length; frame++)
        {
            shortfall += emissions[frame, columns[example.Classes[frame]]];
        }

        margin.TakeOff(emissions, example.Segments, width);
        double right = margin.Scale * ScoreOfRightPath(example);
        (double loss, float growth) = SequenceMargin.Hinge(Forward(), right, right - (margin.Scale * shortfall));
        if (growth > 0)
        {
            Backward(example, scores, growth, slopes);
            odds.AddSlopes(growth * margin.Scale, weightSlopes);
            transitions.AddSlopes(example.Segments, -growth * margin.Scale, weightSlopes);
        }

        return loss;
    }

    private double ScoreOfRightPath(Example example)
    {
        double score = transitions.ScoreOf(example.Segments);
        foreach (Segment segment in example.Segments)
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
        int frames = emissions.Rows, last = (length - 1) * width;
        forward.Reshape(frames, loops.Length);
        norms.Reshape(frames, 1);
        Array.Fill(entering, 1);
        double total = 0;
        for (int frame = 0; frame < frames; frame++)
        {
            Span<float> emitted = emissions[frame], now = forward[frame];
            total += margin.Scale * LogDomain.Exponentiate(emitted, margin.Scale, LeastLogEmission);
            now.Clear();
            entering.AsSpan(0, transitions.Labels).CopyTo(now);
            if (frame > 0)
            {
                TensorPrimitives.Multiply(forward[frame - 1][..last], exits.AsSpan(0, last), now[width..]);
                TensorPrimitives.MultiplyAdd(forward[frame - 1], loops, now, now);
            }

            TensorPrimitives.Multiply(now, emitted, now);
            total += Math.Log(norms[frame, 0] = TensorPrimitives.Sum(now));
            TensorPrimitives.Multiply(now, 1 / norms[frame, 0], now);
            TensorPrimitives.Add(now, LeastOdds, now);
            TensorPrimitives.Multiply(now[last..], exits.AsSpan(last), odds.Leaving[frame]);
            odds.Forward(frame, entering);
        }

        return total + Math.Log(TensorPrimitives.Sum(odds.Leaving[frames - 1]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(Example example, EllipsoidScores shares, float growth, Slopes slopes)
    {
        int frames = emissions.Rows, last = (length - 1) * width;
        Array.Clear(backward);
        TensorPrimitives.Multiply(exits.AsSpan(last), 1 / TensorPrimitives.Sum(odds.Leaving[frames - 1]), backward.AsSpan(last));
        for (int frame = frames - 1; frame >= 0; frame--)
        {
            Span<float> posteriors = forward[frame];
            TensorPrimitives.Multiply(posteriors, backward, posteriors);
            AddSlopes(example, frame, posteriors, growth, shares, slopes);
            if (frame > 0)
            {
                TensorPrimitives.Multiply(backward, emissions[frame], arriving);
                TensorPrimitives.Multiply(arriving, 1 / norms[frame, 0], arriving);
                TensorPrimitives.Add(arriving, LeastOdds, arriving);
                arriving.AsSpan(0, width).CopyTo(odds.Entering[frame - 1]);
                arriving.AsSpan(width).CopyTo(backward);
                odds.Backward(frame - 1, backward.AsSpan(last));
                TensorPrimitives.Multiply(backward, exits, backward);
                TensorPrimitives.MultiplyAdd(arriving, loops, backward, backward);
            }
        }
    }

    // The rivals' posteriors are those of all paths, grown, less the right path's part in them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSlopes(
        Example example, int frame, Span<float> posteriors, float growth, EllipsoidScores shares, Slopes slopes)
    {
        posteriors[columns[example.Classes[frame]]] -= example.Targets is null ? 1 : 1 - (1 / growth);
        for (int @class = 0; @class < columns.Length; @class++)
        {
            slopes.AddClass(shares, frame, @class, growth * margin.Scale * posteriors[columns[@class]]);
        }

        if (example.Targets is not null)
        {
            slopes.Add(frame, example.Targets[frame], -margin.Scale);
        }
    }
}
