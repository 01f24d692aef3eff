using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// The sequence-level loss of a monophone HMM (Sha and Saul 2006, eq. 14), computed exactly by forward-backward over a phone
/// loop. A competing path is in error at each frame where its phone differs from the reference's. A path may start in the first
/// state of any phone, and end in the last state of any phone.
/// </summary>
/// <remarks>
/// The recursions work on probabilities that are rescaled at each frame, and not on logs. In every row of states, a state's
/// column is its position in the phone × the padded number of labels + its label. So moving all phones to their next state is a
/// shift of the row, which vectorises.
/// </remarks>
internal sealed class SequenceMarginLoss : IMarginLoss
{
    // These floors keep the products in the recursions clear of denormal numbers.
    private const float MinLogEmission = -25;
    private const float MinProbability = 1e-14f;

    private readonly SequenceMargin margin;
    private readonly PhoneTransitions transitions;
    private readonly TransitionRecursion transitionStep;
    private readonly int paddedLabelCount;
    private readonly int rowLength;

    // The column at which the last states of the phones begin.
    private readonly int lastStateOffset;
    private readonly int[] columnOfClass;

    // Each state's log probabilities of its self-loop and of its exit, and the same as exp(scale × log probability).
    private readonly float[] logLoops, logExits;
    private readonly float[] loopProbabilities, exitProbabilities;

    // One row for each frame. Forward turns the emissions from log scores into probabilities, and Backward turns the alphas into
    // posteriors.
    private readonly Matrix emissions = new(0, 0);
    private readonly Matrix alphas = new(0, 0);

    // A single column, with the sum by which each frame's alphas were divided.
    private readonly Matrix normalizers = new(0, 0);

    // Work rows for the current frame. An arrival beta is a state's beta times its emission probability.
    private readonly float[] entryAlphas, betas, arrivalBetas;

    /// <param name="hmms">The monophone HMMs, which give the self-loop probabilities.</param>
    /// <param name="bigram">The table that <see cref="PhoneBigram.ScoreMatrix"/> returns.</param>
    /// <param name="margin">The margin, and the scale of the soft-max.</param>
    public SequenceMarginLoss(HmmSet hmms, Matrix bigram, SequenceMargin margin)
    {
        this.margin = margin;
        transitions = new PhoneTransitions(bigram);
        transitionStep = new TransitionRecursion(transitions, margin.Scale);

        int statesPerPhone = hmms.StatesPerPhone;
        paddedLabelCount = transitions.Scores.ColumnCount;
        rowLength = statesPerPhone * paddedLabelCount;
        lastStateOffset = rowLength - paddedLabelCount;
        entryAlphas = new float[paddedLabelCount];
        betas = new float[rowLength];
        arrivalBetas = new float[rowLength];

        columnOfClass = new int[transitions.LabelCount * statesPerPhone];
        logLoops = new float[rowLength];
        logExits = new float[rowLength];
        loopProbabilities = new float[rowLength];
        exitProbabilities = new float[rowLength];
        for (int classId = 0; classId < columnOfClass.Length; classId++)
        {
            (int label, int position) = Math.DivRem(classId, statesPerPhone);
            int column = (position * paddedLabelCount) + label;
            int state = hmms.Tree.StateOf(Neighbour.Pause, PhoneLabels.PhoneOf(label), Neighbour.Pause, position);
            columnOfClass[classId] = column;
            logLoops[column] = hmms.LogLoop[state];
            logExits[column] = hmms.LogExit[state];
            loopProbabilities[column] = MathF.Exp(margin.Scale * logLoops[column]);
            exitProbabilities[column] = MathF.Exp(margin.Scale * logExits[column]);
        }
    }

    public double Evaluate(
        MarginExample example,
        EllipsoidScores scores,
        ReadOnlySpan<float> weights,
        Gradients gradients,
        Span<double> weightGradients)
    {
        transitions.LoadWeights(weights);
        transitionStep.Begin(scores.FrameCount);
        double targetDeficit = LoadEmissions(example, scores);
        margin.SubtractFromReference(emissions, example.Segments, paddedLabelCount);

        double referenceScore = margin.Scale * ReferencePathScore(example);
        double targetScore = referenceScore - (margin.Scale * targetDeficit);
        double logSumOfPaths = Forward();
        (double loss, float posteriorScale) = SequenceMargin.Hinge(logSumOfPaths, referenceScore, targetScore);
        if (posteriorScale > 0)
        {
            Backward(example, scores, posteriorScale, gradients);
            transitionStep.AddGradients(posteriorScale * margin.Scale, weightGradients);
            transitions.AddPathGradients(example.Segments, -posteriorScale * margin.Scale, weightGradients);
        }

        return loss;
    }

    // Fills the emissions with the classes' log scores. Returns how far the target ellipsoids score below their whole mixtures,
    // summed over the frames; that is 0 for an example without targets.
    private double LoadEmissions(MarginExample example, EllipsoidScores scores)
    {
        // The targets' scores are read first, because ComputeClassScores overwrites them with posteriors.
        int[] targets = example.TargetEllipsoids ?? [];
        double targetDeficit = 0;
        for (int frame = 0; frame < targets.Length; frame++)
        {
            targetDeficit -= scores[frame, targets[frame]];
        }

        emissions.Reshape(scores.FrameCount, rowLength).Values.Fill(PhoneTransitions.ImpossibleScore);
        scores.ComputeClassScores(emissions, columnOfClass);
        for (int frame = 0; frame < targets.Length; frame++)
        {
            targetDeficit += emissions[frame, columnOfClass[example.Classes[frame]]];
        }

        return targetDeficit;
    }

    // The discriminant function of eq. 10 on the reference path. The emissions must still be log scores.
    private double ReferencePathScore(MarginExample example)
    {
        double score = transitions.ScoreOf(example.Segments);
        foreach (LabelledSegment segment in example.Segments)
        {
            for (int frame = segment.Start; frame < segment.End; frame++)
            {
                int column = columnOfClass[example.Classes[frame]];
                bool takesSelfLoop = frame + 1 < segment.End && example.Classes[frame + 1] == example.Classes[frame];
                float logTransition = takesSelfLoop ? logLoops[column] : logExits[column];
                score += emissions[frame, column] + logTransition;
            }
        }

        return score;
    }

    // Fills the alphas, and returns the log-sum of the scaled scores of all paths.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Forward()
    {
        int frameCount = emissions.RowCount;
        alphas.Reshape(frameCount, rowLength);
        normalizers.Reshape(frameCount, 1);
        Array.Fill(entryAlphas, 1);
        double logSum = 0;
        for (int frame = 0; frame < frameCount; frame++)
        {
            Span<float> emission = emissions[frame];
            float maxLogEmission = LogDomain.ExpRelativeToMax(emission, margin.Scale, MinLogEmission);
            logSum += margin.Scale * maxLogEmission;

            // A first state is entered from another phone, and a later state from the one before it. Any state may also loop.
            Span<float> alpha = alphas[frame];
            alpha.Clear();
            entryAlphas.AsSpan(0, transitions.LabelCount).CopyTo(alpha);
            if (frame > 0)
            {
                ReadOnlySpan<float> previous = alphas[frame - 1];
                TensorPrimitives.Multiply(
                    previous[..lastStateOffset], exitProbabilities.AsSpan(0, lastStateOffset), alpha[paddedLabelCount..]);
                TensorPrimitives.MultiplyAdd(previous, loopProbabilities, alpha, alpha);
            }

            TensorPrimitives.Multiply(alpha, emission, alpha);

            float normalizer = TensorPrimitives.Sum(alpha);
            normalizers[frame, 0] = normalizer;
            logSum += Math.Log(normalizer);
            TensorPrimitives.Multiply(alpha, 1 / normalizer, alpha);
            TensorPrimitives.Add(alpha, MinProbability, alpha);

            TensorPrimitives.Multiply(
                alpha[lastStateOffset..], exitProbabilities.AsSpan(lastStateOffset), transitionStep.ExitAlphas[frame]);
            transitionStep.Forward(frame, entryAlphas);
        }

        return logSum + Math.Log(TensorPrimitives.Sum(transitionStep.ExitAlphas[frameCount - 1]));
    }

    // Runs the backward recursion, and adds each frame's gradients as soon as its state posteriors are known.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(MarginExample example, EllipsoidScores componentPosteriors, float posteriorScale, Gradients gradients)
    {
        int lastFrame = emissions.RowCount - 1;
        float finalAlphaSum = TensorPrimitives.Sum(transitionStep.ExitAlphas[lastFrame]);
        Array.Clear(betas);
        TensorPrimitives.Multiply(exitProbabilities.AsSpan(lastStateOffset), 1 / finalAlphaSum, betas.AsSpan(lastStateOffset));
        for (int frame = lastFrame; frame >= 0; frame--)
        {
            Span<float> posteriors = alphas[frame];
            TensorPrimitives.Multiply(posteriors, betas, posteriors);
            AddFrameGradients(example, frame, posteriors, posteriorScale, componentPosteriors, gradients);
            if (frame > 0)
            {
                StepBetasBack(frame);
            }
        }
    }

    // Replaces the betas of this frame by those of the frame before.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepBetasBack(int frame)
    {
        TensorPrimitives.Multiply(betas, emissions[frame], arrivalBetas);
        TensorPrimitives.Multiply(arrivalBetas, 1 / normalizers[frame, 0], arrivalBetas);
        TensorPrimitives.Add(arrivalBetas, MinProbability, arrivalBetas);

        // A last state exits to the first state of any phone, and an earlier state to the one after it. Any state may also loop.
        arrivalBetas.AsSpan(0, paddedLabelCount).CopyTo(transitionStep.EntryBetas[frame - 1]);
        arrivalBetas.AsSpan(paddedLabelCount).CopyTo(betas);
        transitionStep.Backward(frame - 1, betas.AsSpan(lastStateOffset));
        TensorPrimitives.Multiply(betas, exitProbabilities, betas);
        TensorPrimitives.MultiplyAdd(arrivalBetas, loopProbabilities, betas, betas);
    }

    // The derivative by a class's score is the soft-max scale times its posterior among the competitors, less 1 for the
    // reference.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFrameGradients(
        MarginExample example,
        int frame,
        Span<float> posteriors,
        float posteriorScale,
        EllipsoidScores componentPosteriors,
        Gradients gradients)
    {
        // The reference path's own posterior, 1 − 1 / posteriorScale, is taken out of its class. Without targets, the "less 1"
        // also goes to that class, as 1 / posteriorScale before the scaling, and the two add up to 1.
        int referenceColumn = columnOfClass[example.Classes[frame]];
        posteriors[referenceColumn] -= example.TargetEllipsoids is null ? 1 : 1 - (1 / posteriorScale);
        for (int classId = 0; classId < columnOfClass.Length; classId++)
        {
            float gradient = posteriorScale * margin.Scale * posteriors[columnOfClass[classId]];
            gradients.AddForClass(componentPosteriors, frame, classId, gradient);
        }

        if (example.TargetEllipsoids is not null)
        {
            gradients.Add(frame, example.TargetEllipsoids[frame], -margin.Scale);
        }
    }
}
