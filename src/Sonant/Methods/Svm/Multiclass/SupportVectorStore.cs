using System.Numerics.Tensors;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>Machines, and each vector that any of them uses, once (Bolaños 2008, section 7.3). Immutable.</summary>
internal sealed record SupportVectorStore(KernelPoints Points, BinarySvm[] Machines)
{
    /// <summary>No stored number is further from 0.</summary>
    public const float MaxMagnitude = 1e18f;

    /// <summary>The support vectors of all machines, repeats included.</summary>
    public long TotalSupportVectors => Machines.Sum(machine => (long)machine.SupportVectors.Length);

    /// <summary>Evaluates all the machines.</summary>
    public BatchDecisionPlan DecisionPlan => LazyInitializer.EnsureInitialized(ref field, () => new BatchDecisionPlan(this, _ => true));

    /// <summary>Keeps the points that are used. A linear machine's are summed into one.</summary>
    public static SupportVectorStore Create(KernelPoints points, BinarySvm[] machines) =>
        points.IsLinear ? CollapseLinearMachines(points, machines) : KeepUsedPoints(points, machines);

    /// <summary>After training: refuses machines whose numbers ran away, and warns of those whose solver gave up.</summary>
    public void CheckTrained(string source, ICollection<Problem> warnings)
    {
        const string Fix = "lower --cost, or standardise the features";
        if (!Machines.All(machine => machine.IsInRange) || !Enumerable.Range(0, Points.Count).All(IsInRange))
        {
            throw new InputException(source, "the machines' numbers grew out of range", Fix);
        }

        if (Machines.Count(machine => machine.HitIterationLimit) is > 0 and var count)
        {
            string cause = FormattableString.Invariant($"{count} of {Machines.Length} machines stopped short of the tolerance");
            warnings.Add(Problem.Warning(source, cause, Fix));
        }

        bool IsInRange(int row) => RangeCheck.AreWithin(Points.Vectors[row], MaxMagnitude);
    }

    private static SupportVectorStore KeepUsedPoints(KernelPoints points, BinarySvm[] machines)
    {
        var isUsed = new bool[points.Count];
        Array.ForEach(machines, machine => Array.ForEach(machine.SupportVectors, row => isUsed[row] = true));
        (var vectors, var numbers) = (new Matrix(isUsed.Count(used => used), points.Dimension), new int[points.Count]);
        foreach ((int number, int row) in Enumerable.Range(0, points.Count).Where(row => isUsed[row]).Index())
        {
            points.Vectors[row].CopyTo(vectors[numbers[row] = number]);
        }

        BinarySvm Renumbered(BinarySvm machine) => machine with { SupportVectors = Array.ConvertAll(machine.SupportVectors, row => numbers[row]) };
        return new SupportVectorStore(new KernelPoints(vectors.View, isLinear: false), Array.ConvertAll(machines, Renumbered));
    }

    private static SupportVectorStore CollapseLinearMachines(KernelPoints points, BinarySvm[] machines)
    {
        var normals = new Matrix(machines.Length, points.Dimension);
        foreach ((int index, BinarySvm machine) in machines.Index())
        {
            foreach ((int row, float weight) in machine.SupportVectors.Zip(machine.Coefficients))
            {
                TensorPrimitives.MultiplyAdd(points.Vectors[row], weight, normals[index], normals[index]);
            }
        }

        return new SupportVectorStore(
            new KernelPoints(normals.View, isLinear: true),
            [.. machines.Select((machine, index) => machine with { SupportVectors = [index], Coefficients = [1] })]);
    }
}
