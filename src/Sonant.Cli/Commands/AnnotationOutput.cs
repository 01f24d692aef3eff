using System.CommandLine;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Cli.Commands;

/// <summary>The options with which a command is told where and how to write annotations.</summary>
/// <param name="usual">The format on standard output, and in a file whose extension names none.</param>
internal sealed class AnnotationOutput(AnnotationFormat usual)
{
    private readonly ChoiceOption<AnnotationFormat> format = new(
        "--format",
        $"By default, what the extension of -o names; textgrid when -o has none; else {usual.ToString().ToLowerInvariant()}.");

    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The file to write, or the folder for TextGrids; standard output by default.",
        HelpName = "PATH",
    };

    public IEnumerable<Option> Options => [format, output];

    /// <summary>Refuses, before the work is done, an output that could not be written after it.</summary>
    public void Check(ParseResult parsed, bool several)
    {
        string? path = parsed.GetValue(output);
        if (FormatOf(parsed) != AnnotationFormat.TextGrid)
        {
            OutputChecks.Ensure(path, parsed, output);
        }
        else if (several && (path is null || File.Exists(path) || AnnotationFile.FormatOf(path) is not null))
        {
            throw new UsageException("A TextGrid holds one utterance; name a folder for them with -o.");
        }
    }

    /// <summary>Fails if there is nothing to write.</summary>
    public void Write(ParseResult parsed, IReadOnlyList<Annotation> annotations, string? tier, Terminal terminal)
    {
        OutputChecks.RequireAny(annotations.Count);
        if (parsed.GetValue(output) is { } path)
        {
            IReadOnlyList<Problem> problems = AnnotationFile.Save(path, annotations, FormatOf(parsed), tier);
            terminal.Report(problems);
            int written = annotations.Count - problems.Count(problem => !problem.IsWarning);
            OutputChecks.RequireAny(written);
            terminal.Note($"Wrote {Wording.Count(written, "utterance")} to {path}.");
        }
        else
        {
            AnnotationFile.Write(terminal.Output, annotations, FormatOf(parsed), tier);
        }
    }

    private AnnotationFormat FormatOf(ParseResult parsed) => parsed.GetValue(format) ?? parsed.GetValue(output) switch
    {
        null => usual,
        var path when Directory.Exists(path) || !(Path.HasExtension(path) || File.Exists(path)) => AnnotationFormat.TextGrid,
        var path => AnnotationFile.FormatOf(path) ?? usual,
    };
}
