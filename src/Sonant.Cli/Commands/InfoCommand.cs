using System.CommandLine;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

internal sealed class InfoCommand : SonantCommand
{
    private readonly CorpusInput input = new(
        "PATH", "Models, classifiers, audio files or corpus folders; by default the bundled model.");

    public InfoCommand()
        : base("info", "Describe a model, a recording or a corpus.")
    {
        input.Paths.Arity = ArgumentArity.ZeroOrMore;
        Declare([input.Paths], input.Options);
    }

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string[] paths = parsed.GetValue(input.Paths) ?? [];
        if (paths.Length == 0)
        {
            string machine = Invariant($"{MessageText.Count(Environment.ProcessorCount, "core")}, {(int)Simd.NativeWidth}-bit vectors");
            terminal.Facts([new("model", "bundled English"), .. SpeechModel.English.Describe(), new("this machine", machine)]);
            return;
        }

        int described = 0;
        foreach (string path in paths)
        {
            try
            {
                KeyValuePair<string, string>[] facts = Describe(path, parsed, terminal);
                terminal.Output.Write(described++ > 0 ? "\n" : "");
                terminal.Facts(facts);
            }
            catch (InputException error) when (paths.Length > 1)
            {
                terminal.Report([error.Problem]);
            }
        }

        OutputChecks.RequireAny(described);
    }

    private KeyValuePair<string, string>[] Describe(string path, ParseResult parsed, Terminal terminal)
    {
        if (Directory.Exists(path))
        {
            Corpus corpus = input.Load(parsed, path);
            terminal.Report(corpus.Problems);
            return
            [
                new("corpus", path),
                new("layout", corpus.Layout),
                new("utterances", Invariant($"{corpus.Utterances.Count}")),
                new("with transcripts", Invariant($"{corpus.Utterances.Count(utterance => utterance.Text is not null)}")),
                new("speakers", Invariant($"{corpus.Utterances.DistinctBy(utterance => utterance.Speaker).Count()}")),
            ];
        }

        if (SectionFile.Classifier.HasSignature(path))
        {
            return [new("classifier", path), .. Classifier.Load(path).Describe()];
        }

        if (SectionFile.G2PModel.HasSignature(path))
        {
            return [new("spelling model", path), .. SpellingModel.Load(path).Describe()];
        }

        if (SectionFile.Model.HasSignature(path) || path.EndsWith(".sonant", StringComparison.OrdinalIgnoreCase))
        {
            return [new("model", path), .. SpeechModel.Load(path).Describe()];
        }

        var audio = AudioInfo.Read(path);
        return
        [
            new("recording", path),
            new("format", audio.Format),
            new("sample rate", Invariant($"{audio.SampleRate} Hz")),
            new("channels", Invariant($"{audio.Channels}")),
            new("samples", Invariant($"{audio.Samples}")),
            new("duration", Invariant($"{audio.Duration:0.000} s")),
        ];
    }
}
