using System.CommandLine;
using Sonant.Annotations;
using Sonant.IO;
using Sonant.Lattices;

namespace Sonant.Cli.Commands;

/// <summary>The options that ask for lattices, or for the n-best lists in them.</summary>
internal sealed class LatticeOutput
{
    private readonly Option<string> folder = OptionChecks.Text(
        "--lattices", "FOLDER", "Also write each utterance's lattice to this folder, in HTK's format.");

    private readonly Option<int?> count = OptionChecks.Number<int>(
        "--nbest", "Give this many alternatives, best first, with -1, -2, ... after their ids.", 1, 10_000);

    public IEnumerable<Option> Options => [count, folder];

    public bool IsWanted(ParseResult parsed) => WantsAlternatives(parsed) || parsed.GetValue(folder) is not null;

    public bool WantsAlternatives(ParseResult parsed) => parsed.GetValue(count) is not null;

    /// <summary>Refuses a folder that could not be written, before the work is done.</summary>
    public void Check(ParseResult parsed)
    {
        if (parsed.GetValue(folder) is { } path)
        {
            AtomicFile.EnsureWritable(Path.Join(path, "lattice.slf"));
        }
    }

    public void Save(ParseResult parsed, IEnumerable<Lattice> lattices)
    {
        if (parsed.GetValue(folder) is { } path)
        {
            LatticeFolder.Save(path, lattices);
        }
    }

    /// <summary>Null unless they were asked for.</summary>
    public Annotation[]? Alternatives(ParseResult parsed, IEnumerable<Lattice> lattices) =>
        parsed.GetValue(count) is not { } most ? null :
    [
        .. lattices.SelectMany(lattice => lattice.BestPaths(most).Select((each, rank) => each.Annotation with
        {
            Id = $"{lattice.Id}-{rank + 1}",
            RelativePath = each.Annotation.RelativePath is { } place ? $"{place}-{rank + 1}" : null,
        })),
    ];
}
