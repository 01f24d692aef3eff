using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Picks a standard split from TIMIT as the LDC ships it: TRAIN or TEST, then DR1 to DR8, then the speakers.</summary>
internal static partial class TimitSplits
{
    private const string SplitOptionName = "--timit-split";

    /// <summary>The core test set of TIMIT's documentation: two men and a woman from each dialect region.</summary>
    public static IReadOnlySet<string> CoreTestSpeakers { get; } = ParseSpeakerSet(
        "fdhc0 felc0 fjlm0 fmgd0 fmld0 fnlp0 fpas0 fpkt0 mbpm0 mcmj0 mdab0 mgrt0 "
        + "mjdh0 mjln0 mjmp0 mklt0 mlll0 mlnt0 mnjm0 mpam0 mtas1 mtls0 mwbt0 mwew0");

    /// <summary>The development set of Halberstadt (1998).</summary>
    public static IReadOnlySet<string> DevSpeakers { get; } = ParseSpeakerSet(
        "fadg0 faks0 fcal1 fcmh0 fdac1 fdms0 fdrw0 fedw0 fgjd0 fjem0 fjmg0 fjsj0 fkms0 fmah0 fmml0 fnmr0 frew0 "
        + "fsem0 majc0 mbdg0 mbns0 mbwm0 mcsh0 mdlf0 mdls0 mdvc0 mers0 mgjf0 mglb0 mgwt0 mjar0 mjfc0 mjsw0 mmdb1 "
        + "mmdm2 mmjr0 mmwh0 mpdf0 mrcs0 mreb0 mrjm4 mrjr0 mroa0 mrtk0 mrws1 mtaa0 mtdt0 mteb0 mthc0 mwjg0");

    /// <summary>The folders of <paramref name="split"/>, without their SA sentences; with no split, all the folders.</summary>
    /// <exception cref="InputException">A split is needed and not named, or is named and not under the path.</exception>
    public static List<CorpusFolder> Select(string path, List<CorpusFolder> folders, TimitSplit? split)
    {
        List<CorpusFolder> speakerFolders =
            [.. folders.Where(folder => folder.AudioFiles.Count > 0 && TrainOrTestOf(folder) is not null)];
        if (split is not { } wanted)
        {
            if (speakerFolders.Select(TrainOrTestOf).Distinct().Count() > 1)
            {
                const string Fix = $"choose with {SplitOptionName} train, dev, core-test or full-test";
                throw new InputException(path, "this holds both the TRAIN and the TEST speakers of TIMIT", Fix);
            }

            return folders;
        }

        if (speakerFolders.Count == 0)
        {
            throw new InputException(
                path, "a TIMIT split was named, but there are no folders like TRAIN/DR1/FCJF0 here", $"omit {SplitOptionName}");
        }

        List<CorpusFolder> chosen =
            [.. speakerFolders.Where(folder => IsInSplit(wanted, folder)).Select(WithoutDialectSentences)];
        if (chosen.All(folder => folder.AudioFiles.Count == 0))
        {
            const string Fix = $"name the folder that holds TRAIN and TEST, or change {SplitOptionName}";
            throw new InputException(path, "none of the TIMIT split is here", Fix);
        }

        return chosen;
    }

    /// <summary>Gives "train" or "test" for a speaker's folder in TIMIT's tree, and null for any other folder.</summary>
    public static string? TrainOrTestOf(CorpusFolder folder)
    {
        Match match = SpeakerFolderPattern().Match(folder.FullPath);
        return match.Success ? match.Groups[1].Value.ToLowerInvariant() : null;
    }

    private static bool IsInSplit(TimitSplit split, CorpusFolder folder)
    {
        string speaker = Path.GetFileName(folder.FullPath);
        bool isTest = TrainOrTestOf(folder) == "test";
        return split switch
        {
            TimitSplit.Train => !isTest,
            TimitSplit.Dev => isTest && DevSpeakers.Contains(speaker),
            TimitSplit.CoreTest => isTest && CoreTestSpeakers.Contains(speaker),
            _ => isTest,
        };
    }

    private static CorpusFolder WithoutDialectSentences(CorpusFolder folder) =>
        folder with { AudioFiles = [.. folder.AudioFiles.Where(path => !IsDialectSentence(path))], IsPartial = true };

    // SA1 and SA2 are the dialect sentences, which every speaker reads.
    private static bool IsDialectSentence(string path) =>
        Path.GetFileName(path).StartsWith("sa", StringComparison.OrdinalIgnoreCase);

    private static HashSet<string> ParseSpeakerSet(string names) => new(names.Split(' '), StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex(
        @"[/\\](train|test)[/\\]dr[1-8][/\\][fm][a-z]{3}[0-9]$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SpeakerFolderPattern();
}
