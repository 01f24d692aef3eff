using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// The state of the <see cref="EnclosingBallSolvers"/>: all training points (the candidates), and the subset of them (the
/// members) that defines the current ball.
/// </summary>
/// <remarks>
/// Training a binary SVM with squared slack is the same as finding the smallest ball around its points φ, in the space where
/// their inner products are the Q of a <see cref="DualMatrix"/> (Tsang, Kwok and Cheung 2005). The centre is Σ α φ over the
/// members, where the α add up to 1. A point's gradient is minus its inner product with the centre.
/// </remarks>
internal sealed class CoreSet
{
    // With probability 0.95, the furthest of this many random points is among the furthest 5% of all points.
    private const int SampleGroupSize = 59;

    private const int NotMember = -1;

    // The candidates are shuffled once, so that any run of them is a random sample.
    private readonly DualVariable[] candidates;
    private readonly int[] memberIndexOf;
    private readonly KernelColumns columns;
    private readonly int maxMembers;
    private int nextCandidate;

    /// <summary>Starts with the ball around one point of each class.</summary>
    public CoreSet(
        KernelPoints points, int[] positive, int[] negative, SvmHyperparameters parameters, SvmSettings settings, Workers workers)
    {
        static DualVariable Variable(int point, int sign) => new(point, sign, 0, float.PositiveInfinity);
        candidates = [.. positive.Select(point => Variable(point, 1)), .. negative.Select(point => Variable(point, -1))];
        new Random(settings.Seed).Shuffle(candidates);
        memberIndexOf = new int[candidates.Length];
        Array.Fill(memberIndexOf, NotMember);
        columns = new KernelColumns(points, workers);
        maxMembers = settings.MaxSupportVectors;
        Matrix = new DualMatrix(parameters.Gamma, 1 / parameters.Cost);

        int firstPositive = Array.FindIndex(candidates, candidate => candidate.Sign > 0);
        int firstNegative = Array.FindIndex(candidates, candidate => candidate.Sign < 0);
        AddMember(firstPositive);
        AddMember(firstNegative);
        Members[0].Value = 0.5;
        Members[1].Value = 0.5;
        UpdateGradients([firstPositive, firstNegative]);
        Members[0].Gradient = candidates[firstPositive].Gradient;
        Members[1].Gradient = candidates[firstNegative].Gradient;
    }

    public DualMatrix Matrix { get; }

    /// <summary>The points that define the ball, each with its α as its value.</summary>
    public StructList<DualVariable> Members { get; } = new();

    /// <summary>The diagonal of Q, which is the same for every point because the RBF kernel has K(x, x) = 1.</summary>
    public float PointSquaredNorm => 2 + Matrix.Ridge;

    /// <summary>The squared length of the centre. The members' gradients must be up to date.</summary>
    public double CentreSquaredNorm
    {
        get
        {
            double squaredNorm = 0;
            foreach (DualVariable member in Members.Span)
            {
                squaredNorm -= member.Value * member.Gradient;
            }

            return squaredNorm;
        }
    }

    /// <summary>True once there are <see cref="SvmSettings.MaxSupportVectors"/> members.</summary>
    public bool IsFull => Members.Count >= maxMembers;

    /// <summary>A candidate, with the gradient that it had when it was last sampled.</summary>
    public DualVariable this[int candidate] => candidates[candidate];

    public bool IsMember(int candidate) => memberIndexOf[candidate] != NotMember;

    /// <summary>Makes a candidate a member unless it is one already, and returns its index in <see cref="Members"/>.</summary>
    public int AddMember(int candidate)
    {
        if (!IsMember(candidate))
        {
            memberIndexOf[candidate] = Members.Add(candidates[candidate]);
        }

        return memberIndexOf[candidate];
    }

    /// <summary>
    /// Samples the next <paramref name="groupCount"/> groups of candidates, updates their gradients, and returns them with the
    /// furthest from the centre first.
    /// </summary>
    public int[] SampleFurthestFirst(int groupCount)
    {
        int sampleSize = (int)Math.Min((long)groupCount * SampleGroupSize, candidates.Length);
        int[] sample = [.. Enumerable.Range(nextCandidate, sampleSize).Select(i => i % candidates.Length)];
        nextCandidate = (nextCandidate + sampleSize) % candidates.Length;

        UpdateGradients(sample);
        float[] centreProducts = Array.ConvertAll(sample, ProductWithCentre);
        Array.Sort(centreProducts, sample);
        return sample;
    }

    /// <summary>
    /// A candidate's inner product with the centre when it was last sampled. A point with a lower product lies further out.
    /// </summary>
    public float ProductWithCentre(int candidate) => -candidates[candidate].Gradient;

    /// <summary>Converts the ball to an SVM whose decision value is ±1 on the margin.</summary>
    /// <param name="marginProduct">The inner product that a point on the margin has with the centre.</param>
    public BinarySvm ToSvm(double marginProduct)
    {
        double CoefficientOf(DualVariable member) => member.Sign * member.Value / marginProduct;

        // The 1 that Q adds to every kernel value makes the bias the sum of the coefficients.
        double bias = Members.Span.ToArray().Sum(CoefficientOf);
        return BinarySvm.FromDualVariables(Members.Span, CoefficientOf, bias, Matrix.Gamma);
    }

    // A point's product with the centre is its label times the unscaled SVM's decision value, plus α / C if it is a member.
    private void UpdateGradients(int[] sample)
    {
        int[] pointIndices = Array.ConvertAll(sample, candidate => candidates[candidate].Point);
        Span<float> decisions = columns.DecisionValues(ToSvm(1), pointIndices);
        foreach ((int column, int candidate) in sample.Index())
        {
            double ridgeTerm = IsMember(candidate) ? Matrix.Ridge * Members[memberIndexOf[candidate]].Value : 0;
            candidates[candidate].Gradient = (float)-((candidates[candidate].Sign * decisions[column]) + ridgeTerm);
        }
    }
}
