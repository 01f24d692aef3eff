using System.CommandLine;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.IO;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant g2p</c>: trains a grapheme-to-phoneme <see cref="SpellingModel"/>, tests one, or applies one.</summary>
internal sealed class G2PCommand : SonantCommand
{
    private readonly Argument<string[]> inputs = OptionFactory.PathList(
        "FILE", "The lexicon to train on; or with --model, texts whose words are to be pronounced.");

    private readonly PathOption output = PathOption.MainOutput(
        "PATH", "The spelling model to write; or with --model, a file for the lexicon instead of standard output.");

    private readonly PathOption model = PathOption.Input(
        "--model", "MODEL", $"Pronounce words with this spelling model or speech model: {ModelOptionSet.ModelValues}.");

    private readonly PathOption knownWords = PathOption.Input("--lexicon", "FILE", "Leave out the words that this lexicon has.");

    private readonly Option<int?> variants = OptionFactory.Number<int>(
        "--variants", "Give up to N pronunciations of a word, with their probabilities.", 1, 20);

    private readonly Option<bool> test = OptionFactory.Flag(
        "--test", "Read FILE as a lexicon, and measure the model against it.");

    private readonly Option<int?> order = OptionFactory.Number<int>(
        "--order",
        $"The order of the spelling model's n-gram, in letters; {SpellingModel.DefaultOrder} by default.",
        1,
        LanguageModel.MaxOrder);

    private readonly Option<bool> keepStress = OptionFactory.Flag(
        "--keep-stress", "Keep the stress digits of an ARPAbet lexicon.");

    public G2PCommand()
        : base("g2p", "Train a spelling model on a lexicon, and guess the pronunciations of other words.") =>
        Declare([inputs], OptionGroup.Everyday(output, model, knownWords, variants, test, order, keepStress));

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        CheckOptionsApply(parsed);
        OutputGuard.CheckFile(parsed, output);
        if (parsed.GetValue(model) is not { } modelName)
        {
            Train(parsed, terminal);
        }
        else if (parsed.GetValue(test))
        {
            Test(ModelCatalog.OpenSpelling(modelName), parsed, terminal);
        }
        else
        {
            Pronounce(ModelCatalog.OpenSpelling(modelName), parsed, terminal);
        }
    }

    private void CheckOptionsApply(ParseResult parsed)
    {
        if (parsed.Has(model))
        {
            parsed.Refuse([order], "does not go with --model");
        }
        else
        {
            parsed.Refuse([knownWords, variants, test], "goes only with --model");
        }

        if (parsed.GetValue(test))
        {
            parsed.Refuse([output, knownWords, variants], "does not go with --test");
        }
    }

    private void Train(ParseResult parsed, Terminal terminal)
    {
        string path = parsed.GetValue(output) ?? throw new UsageException("Give -o, to train a model, or --model, to use one.");
        OutputGuard.ReplaceOnly(path, SectionFile.G2PModel.HasSignature, "a spelling model");
        Lexicon lexicon = LoadInputLexicon(parsed, terminal);
        int nGramOrder = parsed.GetValue(order) ?? SpellingModel.DefaultOrder;
        SpellingModel.Train(lexicon, nGramOrder, Threads(parsed), terminal.Cancellation).Save(path);
        terminal.Note($"Wrote {path}: the spelling of {MessageText.Count(lexicon.Count, "word")}.");
    }

    private void Test(SpellingModel spelling, ParseResult parsed, Terminal terminal)
    {
        SpellingScore score = spelling.Measure(LoadInputLexicon(parsed, terminal), Threads(parsed), terminal.Cancellation);
        terminal.PrintFacts(
        [
            new("words", Invariant($"{score.Words}")),
            new("word error", Invariant($"{score.WordErrorRate:F2}%")),
            new("phone error", Invariant($"{score.PhoneErrorRate:F2}%")),
        ]);
    }

    private void Pronounce(SpellingModel spelling, ParseResult parsed, Terminal terminal)
    {
        Lexicon? known = null;
        if (parsed.GetValue(knownWords) is { } lexiconPath)
        {
            known = Lexicon.Load(lexiconPath);
            terminal.Report(known.Problems);
        }

        var job = new PronunciationJob(spelling, known, maxVariants: parsed.GetValue(variants) ?? 1);
        List<KeyValuePair<string, Pronunciation>> entries =
            job.Run(parsed.GetRequiredValue(inputs), terminal.Report, terminal.Cancellation);
        bool withProbabilities = parsed.Has(variants);
        if (parsed.GetValue(output) is { } path)
        {
            LexiconFile.Save(path, entries, withProbabilities);
        }
        else
        {
            LexiconFile.Write(terminal.Output, entries, withProbabilities);
        }
    }

    private Lexicon LoadInputLexicon(ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetRequiredValue(inputs) is not [var path])
        {
            throw new UsageException("Give one lexicon.");
        }

        var lexicon = Lexicon.Load(path, new LexiconOptions { KeepStress = parsed.GetValue(keepStress) });
        terminal.Report(lexicon.Problems);
        return lexicon;
    }
}
