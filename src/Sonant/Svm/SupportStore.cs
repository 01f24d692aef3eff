using System.Numerics.Tensors;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>Machines, and each vector that any of them uses, once (Bolaños 2008, section 7.3). Immutable.</summary>
internal sealed record SupportStore(Points Points, Machine[] Machines)
{
    /// <summary>No stored number is further from 0.</summary>
    public const float Largest = 1e18f;

    /// <summary>The support vectors of all machines, repeats included.</summary>
    public long Uses => Machines.Sum(machine => (long)machine.Vectors.Length);

    /// <summary>Evaluates all the machines.</summary>
    public DenseDecisions Plan => LazyInitializer.EnsureInitialized(ref field, () => new DenseDecisions(this, _ => true));

    /// <summary>Keeps the points that are used. A linear machine's are summed into one.</summary>
    public static SupportStore Of(Points points, Machine[] machines) =>
        points.IsLinear ? Summed(points, machines) : Unique(points, machines);

    /// <summary>After training: refuses machines whose numbers ran away, and warns of those whose solver gave up.</summary>
    public void Check(string source, ICollection<Problem> warnings)
    {
        const string Fix = "lower --cost, or standardise the features";
        if (!Machines.All(machine => machine.IsInRange) || !Enumerable.Range(0, Points.Count).All(IsInRange))
        {
            throw new InputException(source, "the machines' numbers grew out of range", Fix);
        }

        if (Machines.Count(machine => machine.IsUnfinished) is > 0 and var count)
        {
            string cause = FormattableString.Invariant($"{count} of {Machines.Length} machines stopped short of the tolerance");
            warnings.Add(Problem.Warning(source, cause, Fix));
        }

        bool IsInRange(int row) => Bounds.AreWithin(Points.Vectors[row], Largest);
    }

    private static SupportStore Unique(Points points, Machine[] machines)
    {
        var isUsed = new bool[points.Count];
        Array.ForEach(machines, machine => Array.ForEach(machine.Vectors, row => isUsed[row] = true));
        (var vectors, var numbers) = (new Matrix(isUsed.Count(used => used), points.Dimension), new int[points.Count]);
        foreach ((int number, int row) in Enumerable.Range(0, points.Count).Where(row => isUsed[row]).Index())
        {
            points.Vectors[row].CopyTo(vectors[numbers[row] = number]);
        }

        Machine Renumbered(Machine machine) => machine with { Vectors = Array.ConvertAll(machine.Vectors, row => numbers[row]) };
        return new SupportStore(new Points(vectors.View, isLinear: false), Array.ConvertAll(machines, Renumbered));
    }

    private static SupportStore Summed(Points points, Machine[] machines)
    {
        var normals = new Matrix(machines.Length, points.Dimension);
        foreach ((int index, Machine machine) in machines.Index())
        {
            foreach ((int row, float weight) in machine.Vectors.Zip(machine.Weights))
            {
                TensorPrimitives.MultiplyAdd(points.Vectors[row], weight, normals[index], normals[index]);
            }
        }

        return new SupportStore(
            new Points(normals.View, isLinear: true),
            [.. machines.Select((machine, index) => machine with { Vectors = [index], Weights = [1] })]);
    }
}
