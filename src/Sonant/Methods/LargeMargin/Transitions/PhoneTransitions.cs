using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// The log score of the transition from each label to each label: a fixed weighted bigram, plus learned corrections. Not
/// thread-safe.
/// </summary>
/// <remarks>
/// With L labels, the corrections are L × (L + 1) weights. The first L × L are one for each pair, at from × L + to. The last L
/// are one for entering each label from any other.
/// </remarks>
internal sealed class PhoneTransitions
{
    /// <summary>Stands for log 0. It is so low that no path recovers from it, but it is finite.</summary>
    public const float ImpossibleScore = -1e20f;

    private readonly Matrix bigram;

    /// <param name="bigram">The table that <see cref="PhoneBigram.ScoreMatrix"/> returns.</param>
    public PhoneTransitions(Matrix bigram)
    {
        this.bigram = bigram;
        Scores = new Matrix(bigram.RowCount, Simd.PaddedLength(bigram.RowCount));
        Scores.Values.Fill(ImpossibleScore);
    }

    public int LabelCount => bigram.RowCount;

    public int WeightCount => WeightCountFor(LabelCount);

    /// <summary>
    /// The corrected scores, indexed [from, to], which <see cref="LoadWeights"/> sets. Rows are padded to whole SIMD vectors with
    /// <see cref="ImpossibleScore"/>.
    /// </summary>
    public Matrix Scores { get; }

    public static int WeightCountFor(int labelCount) => labelCount * (labelCount + 1);

    /// <summary>
    /// The whole correction of a transition: the pair's weight plus the entry weight. A transition into silence has none, since
    /// the decoders charge the same for every pause.
    /// </summary>
    public static float Correction(ReadOnlySpan<float> weights, int labelCount, int from, int to) =>
        to == PhoneLabels.Silence ? 0 : weights[(from * labelCount) + to] + EntryCorrection(weights, labelCount, to);

    /// <summary>The part of a correction that depends only on the label that is entered.</summary>
    public static float EntryCorrection(ReadOnlySpan<float> weights, int labelCount, int to) =>
        weights[(labelCount * labelCount) + to];

    /// <summary>Sets <see cref="Scores"/> to the bigram plus the corrections that these weights give.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LoadWeights(ReadOnlySpan<float> weights)
    {
        for (int from = 0; from < LabelCount; from++)
        {
            for (int to = 0; to < LabelCount; to++)
            {
                Scores[from, to] = bigram[from, to] + Correction(weights, LabelCount, from, to);
            }
        }
    }

    /// <summary>Adds the derivative by one transition's score to the derivatives by the two weights in that score.</summary>
    public void AddGradient(int from, int to, double gradient, Span<double> weightGradients)
    {
        if (to != PhoneLabels.Silence)
        {
            weightGradients[(from * LabelCount) + to] += gradient;
            weightGradients[(LabelCount * LabelCount) + to] += gradient;
        }
    }

    /// <summary>Returns the sum of the scores of the transitions between a path's segments.</summary>
    public double ScoreOf(ReadOnlySpan<LabelledSegment> path)
    {
        double score = 0;
        for (int i = 1; i < path.Length; i++)
        {
            score += Scores[path[i - 1].Label, path[i].Label];
        }

        return score;
    }

    /// <summary>Calls <see cref="AddGradient"/> for each transition of a path.</summary>
    public void AddPathGradients(ReadOnlySpan<LabelledSegment> path, double gradient, Span<double> weightGradients)
    {
        for (int i = 1; i < path.Length; i++)
        {
            AddGradient(path[i - 1].Label, path[i].Label, gradient, weightGradients);
        }
    }
}
