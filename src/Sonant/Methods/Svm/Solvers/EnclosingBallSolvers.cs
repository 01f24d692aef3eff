using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// The solvers for large sets. Both grow a <see cref="CoreSet"/> until a random sample finds nothing outside its ball, widened by
/// the factor 1 + ε. They take many points at a time, so that the search for them is a matrix product.
/// </summary>
internal static class EnclosingBallSolvers
{
    private const int MinSampleGroups = 16, BallSampleGroups = 40;

    // The published solver gives up after seven groups with nothing outside, so it overlooks about one point in this many.
    private const int PointsPerMissedOutlier = 500;

    /// <summary>The Core Vector Machine, which finds the smallest ball around its members after each addition.</summary>
    public static BinarySvm TrainCoreVectorMachine(CoreSet core, SmoSolver solver, float epsilon)
    {
        bool solved = true;
        for (int before = 0; core.Members.Count > before && !core.IsFull;)
        {
            // The squared radius is the points' norm less the centre's.
            before = core.Members.Count;
            double norm = core.CentreSquaredNorm, slack = RelativeSlack(epsilon) * (core.PointSquaredNorm - norm);
            int groups = Math.Max(MinSampleGroups, before / 6);
            IEnumerable<int> outside = core.SampleFurthestFirst(groups).Take(groups).Where(place => core.ProductWithCentre(place) < norm - slack);
            foreach (int place in outside.TakeWhile(_ => !core.IsFull))
            {
                core.AddMember(place);
            }

            solved = solver.Solve(core.Members.Span, core.Matrix, (float)Math.Min(slack, norm / 4));
        }

        return core.ToSvm(core.CentreSquaredNorm) with { DualObjective = core.CentreSquaredNorm, HitIterationLimit = !solved };
    }

    /// <summary>
    /// The Ball Vector Machine (Tsang, Kocsor and Kwok 2007). The radius is fixed at the points' own length, and the centre moves
    /// just far enough to take in a point. ε is halved whenever none is outside.
    /// </summary>
    public static BinarySvm TrainBallVectorMachine(CoreSet core, WorkingSetSolver workingSet, float epsilon)
    {
        double norm = core.CentreSquaredNorm;
        for (double stage = 0.5; !core.IsFull;)
        {
            double slack = RelativeSlack(stage) * core.PointSquaredNorm;
            int[] drawn = core.SampleFurthestFirst(BallSampleGroups);
            bool holds = core.ProductWithCentre(drawn[drawn.Length / PointsPerMissedOutlier]) >= (norm / 2) - slack;
            double after = holds ? norm : MoveCentreToEnclose(core, [.. drawn.Take(WorkingSetSolver.MaxVariables)], workingSet, norm, slack);
            if (after == norm && stage <= epsilon)
            {
                break;
            }

            (norm, stage) = (after, after == norm ? Math.Max(stage / 2, epsilon) : stage);
        }

        return core.ToSvm(norm / 2) with { DualObjective = norm };
    }

    // Half of (1 + ε)² − 1: a squared distance holds twice the product with the centre.
    private static double RelativeSlack(double epsilon) => epsilon + (epsilon * epsilon / 2);

    // Moves the centre to the furthest of these points until all are inside. Returns the centre's new norm.
    private static double MoveCentreToEnclose(CoreSet core, int[] places, WorkingSetSolver workingSet, double norm, double slack)
    {
        DualVariable[] candidates = Array.ConvertAll(places, place => core[place]);
        Matrix matrix = workingSet.ComputeQMatrix(candidates, core.Matrix);
        float[] products = Array.ConvertAll(places, core.ProductWithCentre);

        // Every α shrinks at each move; they are kept divided by this until the end.
        double scale = 1;
        while (!core.IsFull && TensorPrimitives.IndexOfMin(products) is var furthest && products[furthest] < (norm / 2) - slack)
        {
            double kept = Math.Sqrt(core.PointSquaredNorm / (norm - (2 * products[furthest]) + core.PointSquaredNorm)), taken = 1 - kept;
            norm = (kept * kept * norm) + (2 * kept * taken * products[furthest]) + (taken * taken * core.PointSquaredNorm);
            TensorPrimitives.Multiply(products, (float)kept, products);
            TensorPrimitives.FusedMultiplyAdd(matrix[furthest][..products.Length], (float)taken, products, products);
            scale *= kept;
            core.Members[core.AddMember(places[furthest])].Value += taken / scale;
        }

        foreach (ref DualVariable member in core.Members.Span)
        {
            member.Value *= scale;
        }

        return norm;
    }
}
