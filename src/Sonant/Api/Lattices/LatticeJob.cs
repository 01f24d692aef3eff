using Sonant.IO;
using Sonant.Lattices;
using Sonant.Text;

namespace Sonant;

/// <summary>Reads lattice files, and then reweights, prunes and rescores each lattice, in that order.</summary>
internal sealed class LatticeJob
{
    /// <summary>The weight of the language model. Null keeps each lattice's own.</summary>
    public double? LanguageWeight { get; init; }

    /// <summary>The cost of each word or phone. Null keeps each lattice's own.</summary>
    public double? InsertionPenalty { get; init; }

    /// <summary>The posterior below which a link is dropped. Null keeps every link.</summary>
    public double? MinPosterior { get; init; }

    /// <summary>The n-gram model to rescore with. Null keeps the lattices' language scores.</summary>
    public LanguageModel? LanguageModel { get; init; }

    /// <summary>Processes the files. A bad file among several goes to <paramref name="skipped"/>.</summary>
    /// <exception cref="InputException">There is one file, and it cannot be processed.</exception>
    public List<Lattice> Run(IReadOnlyList<string> files, Action<Problem> skipped, CancellationToken cancellation)
    {
        List<Lattice> lattices = [];
        foreach (string file in files)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                lattices.Add(Process(Lattice.Load(file)));
            }
            catch (InputException error) when (files.Count > 1)
            {
                skipped(error.Problem);
            }
        }

        return lattices;
    }

    private Lattice Process(Lattice lattice)
    {
        lattice = lattice.WithWeights(LanguageWeight ?? lattice.LanguageWeight, InsertionPenalty ?? lattice.InsertionPenalty);
        if (MinPosterior is { } minPosterior)
        {
            lattice = lattice.Prune(minPosterior);
        }

        return LanguageModel is null ? lattice : lattice.Rescore(LanguageModel);
    }
}
