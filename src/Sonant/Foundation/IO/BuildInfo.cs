namespace Sonant.IO;

/// <summary>Work files are private to the build that wrote them, and carry its id.</summary>
internal static class BuildInfo
{
    public static Guid Id { get; } = typeof(BuildInfo).Module.ModuleVersionId;
}
