using System.Numerics.Tensors;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// A set of binary SVMs that share their support vectors, so that each vector is stored once (Bolaños 2008, section 7.3).
/// Immutable.
/// </summary>
/// <param name="Points">The distinct support vectors.</param>
/// <param name="Svms">The SVMs, whose support vectors are indices into <paramref name="Points"/>.</param>
internal sealed record SupportVectorStore(KernelPoints Points, BinarySvm[] Svms)
{
    /// <summary>The limit on the magnitude of any stored number.</summary>
    public const float MaxMagnitude = 1e18f;

    /// <summary>The number of support vectors summed over all SVMs, which counts a shared vector once for each use.</summary>
    public long TotalSupportVectors => Svms.Sum(svm => (long)svm.SupportVectors.Length);

    /// <summary>The plan that evaluates every SVM. It is built on first use.</summary>
    public BatchDecisionPlan DecisionPlan =>
        LazyInitializer.EnsureInitialized(ref field, () => new BatchDecisionPlan(this, isSvmNeeded: _ => true));

    /// <summary>
    /// Builds a store from SVMs and their training points, dropping the points that no SVM uses. The support vectors of a linear
    /// SVM are summed into its one weight vector.
    /// </summary>
    public static SupportVectorStore Create(KernelPoints points, BinarySvm[] svms) =>
        points.IsLinear ? CollapseLinearSvms(points, svms) : KeepUsedPoints(points, svms);

    /// <summary>Throws if training diverged, and adds a warning if any solver stopped at its iteration limit.</summary>
    public void CheckTrained(string source, ICollection<Problem> warnings)
    {
        const string Fix = "lower --cost, or standardise the features";
        bool IsPointInRange(int row) => RangeCheck.AreWithin(Points.Vectors[row], MaxMagnitude);
        if (!Svms.All(svm => svm.IsInRange) || !Enumerable.Range(0, Points.Count).All(IsPointInRange))
        {
            throw new InputException(source, "the machines' numbers grew out of range", Fix);
        }

        int unconverged = Svms.Count(svm => svm.HitIterationLimit);
        if (unconverged > 0)
        {
            string cause =
                FormattableString.Invariant($"{unconverged} of {Svms.Length} machines stopped short of the tolerance");
            warnings.Add(Problem.Warning(source, cause, Fix));
        }
    }

    private static SupportVectorStore KeepUsedPoints(KernelPoints points, BinarySvm[] svms)
    {
        var isUsed = new bool[points.Count];
        foreach (BinarySvm svm in svms)
        {
            foreach (int row in svm.SupportVectors)
            {
                isUsed[row] = true;
            }
        }

        int[] usedRows = [.. Enumerable.Range(0, points.Count).Where(row => isUsed[row])];
        var vectors = new Matrix(usedRows.Length, points.Dimension);
        var newRowOf = new int[points.Count];
        foreach ((int newRow, int row) in usedRows.Index())
        {
            newRowOf[row] = newRow;
            points.Vectors[row].CopyTo(vectors[newRow]);
        }

        BinarySvm Renumber(BinarySvm svm) =>
            svm with { SupportVectors = Array.ConvertAll(svm.SupportVectors, row => newRowOf[row]) };
        return new SupportVectorStore(new KernelPoints(vectors.View, isLinear: false), Array.ConvertAll(svms, Renumber));
    }

    private static SupportVectorStore CollapseLinearSvms(KernelPoints points, BinarySvm[] svms)
    {
        var weightVectors = new Matrix(svms.Length, points.Dimension);
        foreach ((int index, BinarySvm svm) in svms.Index())
        {
            foreach ((int row, float coefficient) in svm.SupportVectors.Zip(svm.Coefficients))
            {
                TensorPrimitives.MultiplyAdd(points.Vectors[row], coefficient, weightVectors[index], weightVectors[index]);
            }
        }

        BinarySvm[] collapsed = [.. svms.Select((svm, index) => svm with { SupportVectors = [index], Coefficients = [1] })];
        return new SupportVectorStore(new KernelPoints(weightVectors.View, isLinear: true), collapsed);
    }
}
