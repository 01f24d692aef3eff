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
    private const int Group = 59;

    private readonly DualVariable[] all;
    private readonly KernelColumns columns;
    private readonly int[] memberOf;
    private readonly int most;
    private int next;

    public CoreSet(
        Points points, int[] positive, int[] negative, Hyperparameters parameters, SvmSettings settings, Workers workers)
    {
        static DualVariable Variable(int row, int sign) => new(row, sign, 0, float.PositiveInfinity);
        all = [.. positive.Select(row => Variable(row, 1)), .. negative.Select(row => Variable(row, -1))];
        new Random(settings.Seed).Shuffle(all);
        (columns, most, memberOf) = (new KernelColumns(points, workers), settings.MostSupportVectors, new int[all.Length]);
        Array.Fill(memberOf, -1);
        Matrix = new DualMatrix(parameters.Gamma, 1 / parameters.Cost);

        // The ball starts around one point of each class.
        int[] first = [Array.FindIndex(all, each => each.Sign > 0), Array.FindIndex(all, each => each.Sign < 0)];
        Array.ForEach(first, place => Members[Admit(place)].Value = 0.5);
        Measure(first);
        Members[0].Gradient = all[first[0]].Gradient;
        Members[1].Gradient = all[first[1]].Gradient;
    }

    public DualMatrix Matrix { get; }

    public Growable<DualVariable> Members { get; } = new();

    /// <summary>The squared length of every point.</summary>
    public float PointNorm => 2 + Matrix.Ridge;

    /// <summary>The squared length of the centre, if the members' gradients are up to date.</summary>
    public double CentreNorm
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

    public bool IsFull => Members.Count >= most;

    /// <summary>A point, with its gradient as it was last measured.</summary>
    public DualVariable this[int place] => all[place];

    public bool IsMember(int place) => memberOf[place] >= 0;

    /// <summary>Returns its index among the members.</summary>
    public int Admit(int place)
    {
        if (!IsMember(place))
        {
            memberOf[place] = Members.Add(all[place]);
        }

        return memberOf[place];
    }

    /// <summary>Measures the next <paramref name="groups"/> groups of points, and returns them with the furthest first.</summary>
    public int[] Draw(int groups)
    {
        int[] drawn = [.. Enumerable.Range(next, (int)Math.Min((long)groups * Group, all.Length)).Select(i => i % all.Length)];
        next = (next + drawn.Length) % all.Length;
        Measure(drawn);
        Array.Sort(Array.ConvertAll(drawn, ProductOf), drawn);
        return drawn;
    }

    /// <summary>
    /// A point's product with the centre, as it was last measured. The less it is, the further out the point lies.
    /// </summary>
    public float ProductOf(int place) => -all[place].Gradient;

    /// <summary>Scaled so that the margin is 1, given the product with the centre that points on it have.</summary>
    public Machine ToMachine(double margin)
    {
        double Weight(DualVariable member) => member.Sign * member.Value / margin;
        return Machine.Of(Members.Span, Weight, Members.Span.ToArray().Sum(Weight), Matrix.Gamma);
    }

    private void Measure(int[] chosen)
    {
        Span<float> sums = columns.Decide(ToMachine(1), Array.ConvertAll(chosen, place => all[place].Point));
        foreach ((int column, int place) in chosen.Index())
        {
            double own = IsMember(place) ? Matrix.Ridge * Members[memberOf[place]].Value : 0;
            all[place].Gradient = (float)-((all[place].Sign * sums[column]) + own);
        }
    }
}
