using System.CommandLine;
using Sonant.Annotations;
using Sonant.Cli.Options;

namespace Sonant.Cli.Output;

/// <summary>Writes a command's annotations where <c>-o</c> and <c>--format</c> say.</summary>
/// <param name="defaultFormat">The format on standard output, and in a file whose extension names none.</param>
internal sealed class AnnotationOutput(AnnotationFormat defaultFormat)
{
    private readonly PathOption output = PathOption.MainOutput(
        "PATH", "The file to write, or the folder for TextGrids or ELAN files; standard output by default.");

    private readonly ChoiceOption<AnnotationFormat> format = new(
        "--format",
        "The output's format. By default the extension of -o chooses it, a folder gets TextGrids, and anything else gets "
        + $"{defaultFormat.ToString().ToLowerInvariant()}.");

    public IEnumerable<Option> Options => [output, format];

    /// <summary>Refuses, before the work is done, an output that could not be written after it.</summary>
    public void Check(ParseResult parsed, bool hasSeveralResults)
    {
        AnnotationFormatRow chosen = ChooseFormat(parsed);
        if (chosen.WritesFilePerRecording)
        {
            OutputGuard.CheckPerRecording(parsed.GetValue(output), chosen, hasSeveralResults);
        }
        else
        {
            OutputGuard.CheckFile(parsed, output);
        }
    }

    /// <summary>Writes one tier of the annotations, or all if <paramref name="tier"/> is null. Fails if there are none.</summary>
    public void Write(ParseResult parsed, IReadOnlyList<Annotation> annotations, string? tier, Terminal terminal)
    {
        OutputGuard.RequireResults(annotations.Count);
        AnnotationFormatRow chosen = ChooseFormat(parsed);
        if (parsed.GetValue(output) is { } path)
        {
            terminal.ReportWritten(path, annotations.Count, chosen.Save(path, annotations, tier));
        }
        else
        {
            chosen.Write(terminal.Output, annotations, tier);
        }
    }

    private AnnotationFormatRow ChooseFormat(ParseResult parsed)
    {
        AnnotationFormatTable table = AnnotationFormatTable.Default;
        if (parsed.GetValue(format) is { } named)
        {
            return table.RowOf(named);
        }

        return parsed.GetValue(output) switch
        {
            null => table.RowOf(defaultFormat),
            string path when OutputGuard.IsFolder(path) => table.Rows.First(row => row.WritesFilePerRecording),
            string path => table.FindWritableByExtension(path) ?? table.RowOf(defaultFormat),
        };
    }
}
