using System.CommandLine;
using Sonant.Annotations;

namespace Sonant.Cli.Commands;

/// <summary>The options with which a command is told where and how to write annotations.</summary>
/// <param name="usual">The format on standard output, and in a file whose extension names none.</param>
internal sealed class AnnotationOutput(AnnotationFormat usual)
{
    private readonly ChoiceOption<AnnotationFormat> format = new(
        "--format",
        $"By default, what the extension of -o names; textgrid when -o has none; else {usual.ToString().ToLowerInvariant()}.");

    private readonly Option<string> output = OptionChecks.Output(
        "PATH", "The file to write, or the folder for TextGrids; standard output by default.");

    public IEnumerable<Option> Options => [format, output];

    /// <summary>Refuses, before the work is done, an output that could not be written after it.</summary>
    public void Check(ParseResult parsed, bool several)
    {
        string? path = parsed.GetValue(output);
        if (FormatOf(parsed) != AnnotationFormat.TextGrid)
        {
            OutputChecks.Ensure(path, parsed, output);
        }
        else
        {
            OutputChecks.EnsureTextGrids(path, several);
        }
    }

    /// <summary>Fails if there is nothing to write.</summary>
    public void Write(ParseResult parsed, IReadOnlyList<Annotation> annotations, string? tier, Terminal terminal)
    {
        OutputChecks.RequireAny(annotations.Count);
        if (parsed.GetValue(output) is { } path)
        {
            terminal.ReportWritten(path, annotations.Count, AnnotationFile.Save(path, annotations, FormatOf(parsed), tier));
        }
        else
        {
            AnnotationFile.Write(terminal.Output, annotations, FormatOf(parsed), tier);
        }
    }

    private AnnotationFormat FormatOf(ParseResult parsed) => parsed.GetValue(format) ?? parsed.GetValue(output) switch
    {
        null => usual,
        var path when OutputChecks.IsFolder(path) => AnnotationFormat.TextGrid,
        var path => AnnotationFile.FormatOf(path) ?? usual,
    };
}
