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
        List<CorpusFolder> speakers = [.. folders.Where(folder => folder.AudioFiles.Count > 0 && TrainOrTestOf(folder) is not null)];
        if (split is not { } wanted)
        {
            return speakers.Select(TrainOrTestOf).Distinct().Count() < 2
                ? folders
                : throw new InputException(
                    path,
                    "this holds both the TRAIN and the TEST speakers of TIMIT",
                    $"choose with {SplitOptionName} train, dev, core-test or full-test");
        }

        if (speakers.Count == 0)
        {
            throw new InputException(
                path, "a TIMIT split was named, but there are no folders like TRAIN/DR1/FCJF0 here", $"omit {SplitOptionName}");
        }

        List<CorpusFolder> chosen = [.. speakers.Where(folder => IsInSplit(wanted, folder)).Select(WithoutDialectSentences)];
        return chosen.Any(folder => folder.AudioFiles.Count > 0)
            ? chosen
            : throw new InputException(
                path, "none of the TIMIT split is here", $"name the folder that holds TRAIN and TEST, or change {SplitOptionName}");
    }

    /// <summary>"train" or "test" for a speaker's folder in the tree; null for any other folder.</summary>
    public static string? TrainOrTestOf(CorpusFolder folder) =>
        SpeakerFolderPattern().Match(folder.FullPath) is { Success: true } match ? match.Groups[1].Value.ToLowerInvariant() : null;

    private static bool IsInSplit(TimitSplit split, CorpusFolder folder)
    {
        string speaker = Path.GetFileName(folder.FullPath);
        return TrainOrTestOf(folder) == (split == TimitSplit.Train ? "train" : "test") && split switch
        {
            TimitSplit.Dev => DevSpeakers.Contains(speaker),
            TimitSplit.CoreTest => CoreTestSpeakers.Contains(speaker),
            _ => true,
        };
    }

    private static CorpusFolder WithoutDialectSentences(CorpusFolder folder) => folder with
    {
        AudioFiles = [.. folder.AudioFiles.Where(path => !Path.GetFileName(path).StartsWith("sa", StringComparison.OrdinalIgnoreCase))],
        IsPartial = true,
    };

    private static HashSet<string> ParseSpeakerSet(string names) => new(names.Split(' '), StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex(
        @"[/\\](train|test)[/\\]dr[1-8][/\\][fm][a-z]{3}[0-9]$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SpeakerFolderPattern();
}
