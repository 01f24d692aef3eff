using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// The solvers for large sets. Both grow a <see cref="CoreSet"/> until a random sample finds nothing outside its ball, widened by
/// the factor 1 + ε. They take many points at a time, so that the search for them is a matrix product.
/// </summary>
internal static class EnclosingBalls
{
    private const int FewestGroups = 16, BallGroups = 40;

    // The published solver gives up after seven groups with nothing outside, so it overlooks about one point in this many.
    private const int Overlooked = 500;

    /// <summary>The Core Vector Machine, which finds the smallest ball around its members after each addition.</summary>
    public static Machine CoreVectors(CoreSet core, Smo solver, float epsilon)
    {
        bool solved = true;
        for (int before = 0; core.Members.Count > before && !core.IsFull;)
        {
            // The squared radius is the points' norm less the centre's.
            before = core.Members.Count;
            double norm = core.CentreNorm, slack = Widening(epsilon) * (core.PointNorm - norm);
            int groups = Math.Max(FewestGroups, before / 6);
            IEnumerable<int> outside = core.Draw(groups).Take(groups).Where(place => core.ProductOf(place) < norm - slack);
            foreach (int place in outside.TakeWhile(_ => !core.IsFull))
            {
                core.Admit(place);
            }

            solved = solver.Solve(core.Members.Span, core.Matrix, (float)Math.Min(slack, norm / 4));
        }

        return core.ToMachine(core.CentreNorm) with { Objective = core.CentreNorm, IsUnfinished = !solved };
    }

    /// <summary>
    /// The Ball Vector Machine (Tsang, Kocsor and Kwok 2007). The radius is fixed at the points' own length, and the centre moves
    /// just far enough to take in a point. ε is halved whenever none is outside.
    /// </summary>
    public static Machine BallVectors(CoreSet core, WorkingSet block, float epsilon)
    {
        double norm = core.CentreNorm;
        for (double stage = 0.5; !core.IsFull;)
        {
            double slack = Widening(stage) * core.PointNorm;
            int[] drawn = core.Draw(BallGroups);
            bool holds = core.ProductOf(drawn[drawn.Length / Overlooked]) >= (norm / 2) - slack;
            double after = holds ? norm : TakeIn(core, [.. drawn.Take(WorkingSet.MostVariables)], block, norm, slack);
            if (after == norm && stage <= epsilon)
            {
                break;
            }

            (norm, stage) = (after, after == norm ? Math.Max(stage / 2, epsilon) : stage);
        }

        return core.ToMachine(norm / 2) with { Objective = norm };
    }

    // Half of (1 + ε)² − 1: a squared distance holds twice the product with the centre.
    private static double Widening(double epsilon) => epsilon + (epsilon * epsilon / 2);

    // Moves the centre to the furthest of these points until all are inside. Returns the centre's new norm.
    private static double TakeIn(CoreSet core, int[] places, WorkingSet block, double norm, double slack)
    {
        DualVariable[] candidates = Array.ConvertAll(places, place => core[place]);
        Matrix matrix = block.MatrixOf(candidates, core.Matrix);
        float[] products = Array.ConvertAll(places, core.ProductOf);

        // Every α shrinks at each move; they are kept divided by this until the end.
        double scale = 1;
        while (!core.IsFull && TensorPrimitives.IndexOfMin(products) is var furthest && products[furthest] < (norm / 2) - slack)
        {
            double kept = Math.Sqrt(core.PointNorm / (norm - (2 * products[furthest]) + core.PointNorm)), taken = 1 - kept;
            norm = (kept * kept * norm) + (2 * kept * taken * products[furthest]) + (taken * taken * core.PointNorm);
            TensorPrimitives.Multiply(products, (float)kept, products);
            TensorPrimitives.FusedMultiplyAdd(matrix[furthest][..products.Length], (float)taken, products, products);
            scale *= kept;
            core.Members[core.Admit(places[furthest])].Value += taken / scale;
        }

        foreach (ref DualVariable member in core.Members.Span)
        {
            member.Value *= scale;
        }

        return norm;
    }
}
