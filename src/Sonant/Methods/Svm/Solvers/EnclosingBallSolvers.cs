using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// The Core and Ball Vector Machines, two SVM solvers for large training sets (Bolaños 2008, section 7.1). Both grow a
/// <see cref="CoreSet"/> until a random sample has no point outside its ball, widened by the factor 1 + ε. Unlike the published
/// solvers they add many points in each round, so that the search for those points is a matrix product.
/// </summary>
internal static class EnclosingBallSolvers
{
    // A round of the Core Vector Machine samples one group of points for so many members, and at least MinSampleGroups.
    private const int MembersPerSampleGroup = 6, MinSampleGroups = 16;

    // The groups of points that a round of the Ball Vector Machine samples, and the ε of its first round.
    private const int BallSampleGroups = 40;
    private const double InitialBallEpsilon = 0.5;

    // The published solver stops after seven groups with no point outside, so it overlooks about one point in this many.
    private const int PointsPerMissedOutlier = 500;

    /// <summary>
    /// Trains a Core Vector Machine (Tsang, Kwok and Cheung 2005). Each round adds sampled points that lie outside the ball, and
    /// then finds the smallest ball around the members.
    /// </summary>
    public static BinarySvm TrainCoreVectorMachine(CoreSet core, SmoSolver solver, float epsilon)
    {
        bool converged = true;
        int previousCount = 0;
        while (core.Members.Count > previousCount && !core.IsFull)
        {
            previousCount = core.Members.Count;
            double centreSquaredNorm = core.CentreSquaredNorm;
            double squaredRadius = core.PointSquaredNorm - centreSquaredNorm;
            double slack = RelativeSlack(epsilon) * squaredRadius;

            int groupCount = Math.Max(MinSampleGroups, previousCount / MembersPerSampleGroup);
            foreach (int candidate in core.SampleFurthestFirst(groupCount).Take(groupCount))
            {
                bool isOutside = core.ProductWithCentre(candidate) < centreSquaredNorm - slack;
                if (isOutside && !core.IsFull)
                {
                    core.AddMember(candidate);
                }
            }

            float tolerance = (float)Math.Min(slack, centreSquaredNorm / 4);
            converged = solver.Solve(core.Members.Span, core.Matrix, tolerance);
        }

        return core.ToSvm(core.CentreSquaredNorm) with { DualObjective = core.CentreSquaredNorm, HitIterationLimit = !converged };
    }

    /// <summary>
    /// Trains a Ball Vector Machine (Tsang, Kocsor and Kwok 2007). The radius is fixed at the points' common length, and the
    /// centre moves just far enough to enclose a point. Whenever no point is outside, ε is halved, down to the one given.
    /// </summary>
    public static BinarySvm TrainBallVectorMachine(CoreSet core, WorkingSetSolver workingSet, float epsilon)
    {
        double centreSquaredNorm = core.CentreSquaredNorm;
        double currentEpsilon = InitialBallEpsilon;
        while (!core.IsFull)
        {
            double slack = RelativeSlack(currentEpsilon) * core.PointSquaredNorm;
            int[] sample = core.SampleFurthestFirst(BallSampleGroups);
            int furthestRequired = sample[sample.Length / PointsPerMissedOutlier];
            bool enclosesSample = core.ProductWithCentre(furthestRequired) >= (centreSquaredNorm / 2) - slack;

            double previousSquaredNorm = centreSquaredNorm;
            if (!enclosesSample)
            {
                int[] furthest = [.. sample.Take(WorkingSetSolver.MaxVariables)];
                centreSquaredNorm = MoveCentreToEnclose(core, furthest, workingSet, centreSquaredNorm, slack);
            }

            if (centreSquaredNorm == previousSquaredNorm)
            {
                if (currentEpsilon <= epsilon)
                {
                    break;
                }

                currentEpsilon = Math.Max(currentEpsilon / 2, epsilon);
            }
        }

        return core.ToSvm(centreSquaredNorm / 2) with { DualObjective = centreSquaredNorm };
    }

    // Half of (1 + ε)² − 1. The slack applies to a point's product with the centre, which its squared distance contains twice.
    private static double RelativeSlack(double epsilon) => epsilon + (epsilon * epsilon / 2);

    // Moves the centre towards the furthest candidate until all are inside the ball. Returns the centre's new squared norm.
    private static double MoveCentreToEnclose(
        CoreSet core, int[] candidates, WorkingSetSolver workingSet, double centreSquaredNorm, double slack)
    {
        DualVariable[] variables = Array.ConvertAll(candidates, candidate => core[candidate]);
        Matrix pointProducts = workingSet.ComputeQMatrix(variables, core.Matrix);
        float[] centreProducts = Array.ConvertAll(candidates, core.ProductWithCentre);

        // Each move shrinks every member's α. To spare that work, the α are stored divided by this scale until the end.
        double scale = 1;
        while (!core.IsFull)
        {
            int furthest = TensorPrimitives.IndexOfMin(centreProducts);
            float product = centreProducts[furthest];
            bool isOutside = product < (centreSquaredNorm / 2) - slack;
            if (!isOutside)
            {
                break;
            }

            // The new centre is centreWeight × the old centre + pointWeight × the point, which leaves the point on the surface.
            double squaredDistance = centreSquaredNorm - (2 * product) + core.PointSquaredNorm;
            double centreWeight = Math.Sqrt(core.PointSquaredNorm / squaredDistance);
            double pointWeight = 1 - centreWeight;
            centreSquaredNorm = (centreWeight * centreWeight * centreSquaredNorm)
                + (2 * centreWeight * pointWeight * product)
                + (pointWeight * pointWeight * core.PointSquaredNorm);

            Span<float> productsWithPoint = pointProducts[furthest][..centreProducts.Length];
            TensorPrimitives.Multiply(centreProducts, (float)centreWeight, centreProducts);
            TensorPrimitives.FusedMultiplyAdd(productsWithPoint, (float)pointWeight, centreProducts, centreProducts);

            scale *= centreWeight;
            int memberIndex = core.AddMember(candidates[furthest]);
            core.Members[memberIndex].Value += pointWeight / scale;
        }

        foreach (ref DualVariable member in core.Members.Span)
        {
            member.Value *= scale;
        }

        return centreSquaredNorm;
    }
}
