using System.CommandLine;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant info</c>: prints the <see cref="PathDescription"/> of each path.</summary>
internal sealed class InfoCommand : SonantCommand
{
    private readonly CorpusOptionSet corpusOptions = new(
        "PATH", "Models, classifiers, audio files or corpus folders; by default the bundled model.");

    public InfoCommand()
        : base("info", "Describe a model, a recording or a corpus.")
    {
        corpusOptions.Paths.Arity = ArgumentArity.ZeroOrMore;
        Declare([corpusOptions.Paths], corpusOptions.Group);
    }

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string[] paths = parsed.GetValue(corpusOptions.Paths) ?? [];
        if (paths.Length == 0)
        {
            terminal.PrintFacts(PathDescription.OfInstallation());
            return;
        }

        int describedCount = 0;
        foreach (string path in paths)
        {
            try
            {
                KeyValuePair<string, string>[] facts = PathDescription.Of(path, folder => LoadCorpus(folder, parsed, terminal));
                if (describedCount > 0)
                {
                    terminal.Output.Write('\n');
                }

                terminal.PrintFacts(facts);
                describedCount++;
            }
            catch (InputException error) when (paths.Length > 1)
            {
                terminal.Report(error.Problem);
            }
        }

        OutputGuard.RequireResults(describedCount);
    }

    private Corpus LoadCorpus(string folder, ParseResult parsed, Terminal terminal)
    {
        Corpus corpus = corpusOptions.Load(parsed, folder, terminal);
        terminal.Report(corpus.Problems);
        return corpus;
    }
}
