using System.CommandLine;
using Sonant.Corpora;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant report</c>: one web page on which to see and hear results.</summary>
internal sealed class ReportCommand : SonantCommand
{
    private static readonly ReportOptions Defaults = new();

    private readonly ReportInput input = new();

    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The page to write.",
        HelpName = "FILE",
        Required = true,
    };

    private readonly Option<string> title = OptionChecks.Text("--title", "TEXT", "The page's heading.");

    private readonly Option<int?> most = OptionChecks.Number<int>(
        "--most", $"How many excerpts or substitutions to show; {Defaults.Most} by default.", 1, 1000);

    private readonly Option<int?> examples = OptionChecks.Number<int>(
        "--examples", $"How many examples of each unit, query or substitution; {Defaults.Examples} by default.", 1, 100);

    public ReportCommand()
        : base("report", "Write one web page on which to see and hear alignments, units, hits, scores and curves.") =>
        Declare([input.Paths], [output, most, examples, title, .. input.Options]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        input.CheckOptionsApply(parsed);
        string path = parsed.GetRequiredValue(output);
        OutputChecks.Ensure(path, parsed, output);
        OutputChecks.KeepUnless(path, HtmlReport.IsReportFile, "a Sonant report");
        Corpus? corpus = input.LoadCorpus(parsed, terminal);
        var report = new HtmlReport(corpus, new ReportOptions
        {
            Title = parsed.GetValue(title) ?? TitleOf(parsed.GetValue(input.Paths) ?? []),
            Most = parsed.GetValue(most) ?? Defaults.Most,
            Examples = parsed.GetValue(examples) ?? Defaults.Examples,
            Threads = Threads(parsed),
        });
        try
        {
            input.Fill(report, corpus, parsed, Threads(parsed), terminal);
            terminal.ShowProgress(progress =>
            {
                report.Save(path, progress, terminal.Cancellation);
                return path;
            });
        }
        finally
        {
            terminal.Report(report.Problems);
        }

        terminal.Note($"Wrote {path}; open it in a browser.");
    }

    private static string TitleOf(string[] inputs) => inputs.Length == 0 ? Defaults.Title
        : Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(inputs[0])))
            + (inputs.Length > 1 ? $" and {inputs.Length - 1} more" : "");
}
