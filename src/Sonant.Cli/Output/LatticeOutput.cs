using System.CommandLine;
using Sonant.Annotations;
using Sonant.Cli.Options;
using Sonant.IO;
using Sonant.Lattices;

namespace Sonant.Cli.Output;

/// <summary>
/// Saves the lattices that <c>--lattices</c> asks for, and gives the n-best lists that <c>--nbest</c> asks for.
/// </summary>
internal sealed class LatticeOutput
{
    private readonly Option<int?> nBest = OptionFactory.Number<int>(
        "--nbest", "Give this many hypotheses of each utterance, the best first, with -1, -2, ... after their ids.", 1, 10_000);

    private readonly PathOption folder = PathOption.ExtraOutput(
        "--lattices", "FOLDER", "Also write each utterance's lattice to this folder, in HTK's format.");

    public IEnumerable<Option> Options => [nBest, folder];

    public bool NeedsLattices(ParseResult parsed) => WantsNBest(parsed) || parsed.Has(folder);

    public bool WantsNBest(ParseResult parsed) => parsed.Has(nBest);

    /// <summary>
    /// Refuses, before the work is done, a folder in which no lattice could be written. A full disk is reported by
    /// <see cref="Save"/> instead, since the main result may go elsewhere.
    /// </summary>
    public void Check(ParseResult parsed)
    {
        try
        {
            if (parsed.GetValue(folder) is { } path)
            {
                AtomicFile.EnsureFolderWritable(path);
            }
        }
        catch (InputException error) when (AtomicFile.IsDiskFull(error))
        {
        }
    }

    /// <summary>Refuses a folder that holds these input lattices, since the new ones would take their names.</summary>
    public void ProtectInputs(ParseResult parsed, string[] files)
    {
        OutputGuard.ProtectInputs(parsed, files);
        IEnumerable<string> inputFolders = files.Where(LatticeFolder.HasWrittenExtension)
            .Select(file => Path.GetDirectoryName(Path.GetFullPath(file))!)
            .Distinct();
        if (parsed.GetValue(folder) is { } path && inputFolders.Any(inputFolder => FileIdentity.AreSame(inputFolder, path)))
        {
            throw new UsageException($"The output would replace the input lattices in '{path}'; give --lattices another folder.");
        }
    }

    /// <summary>Saves the lattices, if a folder was named. Returns a problem for each one that was not saved.</summary>
    public IReadOnlyList<Problem> Save(ParseResult parsed, IEnumerable<Lattice> lattices) =>
        parsed.GetValue(folder) is { } path ? LatticeFolder.Save(path, lattices) : [];

    /// <summary>Returns the lattices' n-best lists, or null if they were not asked for.</summary>
    public IReadOnlyList<Annotation>? NBestOf(ParseResult parsed, IEnumerable<Lattice> lattices) =>
        parsed.GetValue(nBest) is { } count ? NBestLists.Of(lattices, count) : null;
}
