using Sonant.Tests.Annotations;

namespace Sonant.Tests.Robustness;

internal static partial class Readers
{
    [ReaderRows]
    public static OrderedDictionary<string, Reader> Cues => new()
    {
        ["SubRip"] = Annotations(CueReadingTests.SubRip),
        ["WebVTT"] = Annotations(CueReadingTests.WebVtt),
        ["rolling captions"] = Annotations(CueReadingTests.Rolling),
        ["Whisper's JSON"] = Annotations(CueReadingTests.WhisperX),
        ["Whisper's log"] = Annotations(CueReadingTests.Log),
        ["Whisper's table"] = Annotations(CueReadingTests.Table),
        ["CHAT"] = Annotations(CueReadingTests.Chat),
        ["FAVE"] = Annotations(CueReadingTests.Fave),
    };
}
