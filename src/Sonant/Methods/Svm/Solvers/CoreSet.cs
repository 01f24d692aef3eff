using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// A two-class machine with squared slack, as a ball around its points in the space where their products are the Q of a
/// <see cref="DualMatrix"/> (Tsang, Kwok and Cheung 2005). The centre is Σ α φ over the members, with the α adding up to 1. A
/// member's gradient is minus its product with the centre.
/// </summary>
internal sealed class CoreSet
{
    // The furthest of this many points is among the furthest twentieth of all, nineteen times in twenty.
    private const int SampleGroupSize = 59;

    private readonly DualVariable[] candidates;
    private readonly KernelColumns columns;
    private readonly int[] memberIndexOf;
    private readonly int maxMembers;
    private int nextCandidate;

    public CoreSet(
        KernelPoints points, int[] positive, int[] negative, SvmHyperparameters parameters, SvmSettings settings, Workers workers)
    {
        static DualVariable Variable(int row, int sign) => new(row, sign, 0, float.PositiveInfinity);
        candidates = [.. positive.Select(row => Variable(row, 1)), .. negative.Select(row => Variable(row, -1))];
        new Random(settings.Seed).Shuffle(candidates);
        (columns, maxMembers, memberIndexOf) = (new KernelColumns(points, workers), settings.MaxSupportVectors, new int[candidates.Length]);
        Array.Fill(memberIndexOf, -1);
        Matrix = new DualMatrix(parameters.Gamma, 1 / parameters.Cost);

        // The ball starts around one point of each class.
        int[] first = [Array.FindIndex(candidates, each => each.Sign > 0), Array.FindIndex(candidates, each => each.Sign < 0)];
        Array.ForEach(first, place => Members[AddMember(place)].Value = 0.5);
        UpdateGradients(first);
        Members[0].Gradient = candidates[first[0]].Gradient;
        Members[1].Gradient = candidates[first[1]].Gradient;
    }

    public DualMatrix Matrix { get; }

    public StructList<DualVariable> Members { get; } = new();

    /// <summary>The squared length of every point.</summary>
    public float PointSquaredNorm => 2 + Matrix.Ridge;

    /// <summary>The squared length of the centre, if the members' gradients are up to date.</summary>
    public double CentreSquaredNorm
    {
        get
        {
            double norm = 0;
            foreach (DualVariable member in Members.Span)
            {
                norm -= member.Value * member.Gradient;
            }

            return norm;
        }
    }

    public bool IsFull => Members.Count >= maxMembers;

    /// <summary>A point, with its gradient as it was last measured.</summary>
    public DualVariable this[int place] => candidates[place];

    public bool IsMember(int candidate) => memberIndexOf[candidate] >= 0;

    /// <summary>Returns its index among the members.</summary>
    public int AddMember(int candidate)
    {
        if (!IsMember(candidate))
        {
            memberIndexOf[candidate] = Members.Add(candidates[candidate]);
        }

        return memberIndexOf[candidate];
    }

    /// <summary>Measures the next <paramref name="groupCount"/> groups of points, and returns them with the furthest first.</summary>
    public int[] SampleFurthestFirst(int groupCount)
    {
        int[] drawn = [.. Enumerable.Range(nextCandidate, (int)Math.Min((long)groupCount * SampleGroupSize, candidates.Length)).Select(i => i % candidates.Length)];
        nextCandidate = (nextCandidate + drawn.Length) % candidates.Length;
        UpdateGradients(drawn);
        Array.Sort(Array.ConvertAll(drawn, ProductWithCentre), drawn);
        return drawn;
    }

    /// <summary>
    /// A point's product with the centre, as it was last measured. The less it is, the further out the point lies.
    /// </summary>
    public float ProductWithCentre(int candidate) => -candidates[candidate].Gradient;

    /// <summary>Scaled so that the margin is 1, given the product with the centre that points on it have.</summary>
    public BinarySvm ToSvm(double margin)
    {
        double Weight(DualVariable member) => member.Sign * member.Value / margin;
        return BinarySvm.FromDualVariables(Members.Span, Weight, Members.Span.ToArray().Sum(Weight), Matrix.Gamma);
    }

    private void UpdateGradients(int[] chosen)
    {
        Span<float> sums = columns.DecisionValues(ToSvm(1), Array.ConvertAll(chosen, place => candidates[place].Point));
        foreach ((int column, int place) in chosen.Index())
        {
            double own = IsMember(place) ? Matrix.Ridge * Members[memberIndexOf[place]].Value : 0;
            candidates[place].Gradient = (float)-((candidates[place].Sign * sums[column]) + own);
        }
    }
}
